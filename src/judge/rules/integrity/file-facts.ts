import { digestFailureIn } from '../../../engines/error-texts.js';
import { addressOf, encodingOf } from '../../../model/evidence/files.js';
import { finalHop, isColdOrWarm, pageUrlOf } from '../../../model/evidence/requests.js';
import type { SweptSite } from '../../../model/run.js';
import type { Answer, SweptFile } from '../../../model/site.js';
import type { RequestRecord, Visit } from '../../../model/visit.js';
import { groupBy } from '../../../util/lists.js';
import { sameOrigin } from '../../../util/url.js';
import { fileExplains } from '../boot/failure.js';

/** A site before its files have their outcomes. */

/** Whether a manifest, an asset list or a hash names the file. Others are known only from the page or from --publish. */
export const isDeclared = ({ claims, kind, need, published }: SweptFile): boolean =>
  claims.length > 0 || (!['page', 'script', 'style', 'other'].includes(kind) && !(published && need === 'optional'));

export const isThirdParty = (file: SweptFile, site: SweptSite): boolean =>
  ['script', 'style', 'other'].includes(file.kind) && !sameOrigin(file.url, pageUrlOf(site));

export interface Load {
  visit: Visit;
  /** The last hop. */
  request: RequestRecord;
  /** What the browser computed, if it refused the body for its hash. */
  refusedHash?: string;
}

/** What became of each file in the cold and warm visits. */
export function loadsOf(site: SweptSite): (file: SweptFile) => Load[] {
  const loads = site.visits.filter(isColdOrWarm).flatMap((visit) => {
    const refused = new Map(
      visit.messages.flatMap(({ text }) => digestFailureIn(text) ?? []).map(({ url, actual }) => [url, actual]),
    );
    return visit.requests
      .filter(({ by }) => by !== 'service-worker')
      .map((first) => ({
        url: first.url,
        visit,
        request: finalHop(visit, first),
        refusedHash: refused.get(first.url),
      }));
  });
  const byUrl = groupBy(loads, ({ url }) => url);
  return (file) => byUrl.get(addressOf(file)) ?? [];
}

/** Whether a fault in the file is why a visit did not boot. A file that no visit asked for has stopped none. */
export const brokeAVisit = (file: SweptFile, loads: Load[]): boolean =>
  loads.some(({ visit }) => fileExplains(file, visit));

/** What the sweep got in the encoding that the browser was sent. */
export const answerAsLoaded = ({ answers }: SweptFile, loads: Load[]): Answer | undefined =>
  answers.find(
    (answer) => encodingOf(answer) === (loads[0]?.request.responseHeaders['content-encoding'] ?? 'identity'),
  ) ?? answers[0];
