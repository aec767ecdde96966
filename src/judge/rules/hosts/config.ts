import type { Remark } from '../../../model/hosting.js';
import { defineRule } from '../rule.js';

const severities = { rejected: 'error', ignored: 'warning', 'not-modelled': 'info' } as const;

const describe = ({ file, line, text }: Remark): string => `${file}, line ${line}: ${text}`;

export const hostConfig = defineRule({
  id: 'host/config',
  severity: 'error',
  servedOnly: true,
  about:
    "The host's config in a folder has a fault for which the host refuses the file (an error) or drops a line (a warning). What bootlens does not model is listed in a note.",
  quotes: true,
  seesSamples: true,
  unignorable: true,
  causes: {
    rejected: {
      says: 'The host refuses its config',
      fix: 'Correct that line. Until then the deploy fails, or the host serves the site without this file or not at all. The files were checked without it.',
    },
    ignored: { says: 'The host drops a line of its config', fix: 'Correct that line, or remove it.' },
    'not-modelled': {
      says: "bootlens did not act on a part of the host's config",
      fix: 'No change is needed. If that part could affect the boot, check the deployed site too.',
    },
  },
  notApplicableIf: ({ hosting }) => !hosting?.files.length && !hosting?.remarks.length && "no host's config was read",
  // What was found while the config was read is all that this rule needs.
  needs: {},
  judge: ({ hosting }) =>
    (hosting?.remarks ?? []).map((remark) => ({
      cause: remark.kind,
      seen: describe(remark),
      severity: severities[remark.kind],
      facts: { config: { file: remark.file, line: remark.line } },
    })),
});
