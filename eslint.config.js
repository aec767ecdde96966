import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

export default defineConfig(
  { ignores: ['dist', '.cache', 'bootlens-report', 'test-results', 'blob-report'] },
  js.configs.recommended,
  tseslint.configs.recommendedTypeChecked,
  {
    languageOptions: { globals: globals.node, parserOptions: { projectService: true } },
    rules: { eqeqeq: 'error', '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }] },
  },
  {
    // Tests and tool settings carry no annotations, so rules that need types stay off.
    files: ['specs/**', '**/*.test.ts', '**/*.samples.ts', '*.config.*', '.*.cjs', 'fixtures/apps/**'],
    extends: [tseslint.configs.disableTypeChecked],
    // Playwright demands a destructured first argument, also where no fixture is used.
    rules: { 'no-empty-pattern': ['error', { allowObjectPatternsAsParameters: true }] },
  },
  { files: ['fixtures/apps/**'], languageOptions: { globals: { ...globals.browser, ...globals.serviceworker } } },
);
