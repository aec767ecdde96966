import { addressOf } from '../../../model/evidence/files.js';
import { visitOf } from '../../../model/evidence/requests.js';
import { loadOf } from '../../speed/load.js';
import { savingOf, type Change } from '../../speed/savings.js';
import { formatBytes, plural } from '../../../util/format.js';
import { sum } from '../../../util/lists.js';
import { isThirdParty } from '../integrity/file-facts.js';
import { sweptFiles } from '../needs.js';
import { defineRule, notApplicable } from '../rule.js';

const WORTH_SAVING = 100_000;

export const compression = defineRule({
  id: 'delivery/compression',
  severity: 'warning',
  servedOnly: true,
  about:
    'Large files that a first visit needs are sent uncompressed. The saving is estimated from samples, for gzip; Brotli saves more.',
  quotes: true,
  causes: {
    uncompressed: {
      says: 'Large files are sent uncompressed',
      fix: 'Serve the .br and .gz files that "dotnet publish" wrote, or let the host compress application/wasm and application/octet-stream.',
      remedy: 'compression',
    },
  },
  needs: { files: sweptFiles },
  judge(site) {
    if (site.hostPreset === 'recommended')
      return notApplicable('bootlens hosted the folder; give --host or a URL to judge a real host');
    const loaded = new Set(
      visitOf(site, 'cold')
        ?.requests.filter(({ by }) => by === 'page')
        .map(({ url }) => url),
    );
    const plain = site.files.flatMap((file) => {
      const { status, body } = file.answers[0] ?? {};
      const needed = (file.need === 'boot' || loaded.has(addressOf(file))) && !isThirdParty(file, site);
      return needed && status === 200 && body?.gzipBytes && body.gzipBytes < 0.8 * body.bytes
        ? [{ url: addressOf(file), bytes: body.bytes, saved: body.bytes - body.gzipBytes }]
        : [];
    });
    const saved = sum(plain.map((file) => file.saved));
    if (saved < WORTH_SAVING) return [];
    const load = loadOf(site, visitOf(site, 'cold'));
    const shares = new Map(plain.map((file) => [file.url, 1 - file.saved / file.bytes]));
    const compress: Change = ({ request, bytes }) => ({ bytes: bytes * (shares.get(request.url) ?? 1) });
    return [
      {
        cause: 'uncompressed',
        saves: load && savingOf(load, compress, { estimated: true }),
        seen: `compressing ${plural(plain.length, 'file')} would save about ${formatBytes(saved)} of ${formatBytes(sum(plain.map(({ bytes }) => bytes)))}`,
      },
      ...plain.map(
        (file) =>
          ({
            cause: 'uncompressed',
            url: file.url,
            seen: `${formatBytes(file.bytes)}, about ${formatBytes(file.saved)} to save`,
          }) as const,
      ),
    ];
  },
});
