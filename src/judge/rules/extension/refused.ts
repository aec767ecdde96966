import { extensionRefusalIn } from '../../../engines/error-texts.js';
import { need } from '../needs.js';
import { defineRule } from '../rule.js';
import { notAnExtension } from './applies.js';

export const POLICY_SNIPPET = `"content_security_policy": { "extension_pages": "script-src 'self' 'wasm-unsafe-eval'; object-src 'self'" }`;

/** A browser has been given the extension if it has refused it, or has visited one of its pages. */
const loadAttempt = need(
  'visits',
  'no browser was used',
  ({ extension, visits }) => !!extension?.refusal || visits.length > 0,
);

export const extensionRefused = defineRule({
  id: 'extension/refused',
  severity: 'error',
  about: 'The browser refuses the folder, as it does under "Load unpacked".',
  quotes: true,
  causes: {
    'reserved-name': {
      says: 'The browser refuses an extension with a name that starts with "_" at its top',
      fix: 'Move the published files into a folder named app, and keep manifest.json beside that folder. Write <base href="/app/"> in each page, and put app/ before the paths in the manifest.',
    },
    'insecure-policy': {
      says: "The browser refuses the manifest's policy",
      fix: "An extension may not allow 'unsafe-eval', hashes, nonces or other hosts for its scripts. Move inline scripts into files, and write this in manifest.json:",
      snippet: POLICY_SNIPPET,
    },
    manifest: {
      says: 'The browser refuses the extension',
      fix: 'Correct what the browser names, in manifest.json. That file must be UTF-8.',
    },
  },
  notApplicableIf: notAnExtension,
  needs: { attempt: loadAttempt },
  judge({ extension }) {
    const seen = extension?.refusal;
    // Whatever else seems wrong with its page may be so only because no browser has shown it.
    const leadsTo = { rules: ['boot/no-app', 'check/manifest'] };
    return seen === undefined
      ? []
      : [{ cause: extensionRefusalIn(seen) ?? 'manifest', seen, stopsBoot: true, leadsTo }];
  },
});
