import type { Run } from '../src/model/run.js';
import { renderHtml } from './html/report.js';

export interface Format {
  file: string;
  /** Tells an earlier report, which may be replaced, from somebody else's file of the same name. */
  signature: RegExp;
  render(run: Run): string;
}

export const renderJson = (run: Run): string => `${JSON.stringify(run)}\n`;

export const formats = {
  json: { file: 'run.json', signature: /"schemaVersion"/, render: renderJson },
  html: { file: 'index.html', signature: /name="generator" content="bootlens"/, render: renderHtml },
} satisfies Record<string, Format>;
