import type { Finding } from '../../model/finding.js';
import type { Site } from '../../model/run.js';
import { pathBelow } from '../../util/url.js';

export interface Judged {
  site: Site;
  findings: Finding[];
}

/**
 * A finding about this many files concerns the host or the build. A file that a change adds to it is not a new finding.
 */
const MANY_FILES = 10;

function namesIn({ files, markup, url }: Site, { urls }: Finding): string[] {
  const names = new Map(
    files.flatMap((file) => [[file.url, file.name] as const, [file.loadedFrom, file.name] as const]),
  );
  return urls.map((each) => names.get(each) ?? pathBelow(markup?.baseUrl ?? url, each) ?? each);
}

/** The findings of `one` that `other` does not have. Files are matched by logical name. */
export function findingsNotIn(one: Judged, other: Judged): Finding[] {
  const otherNames = new Set(other.site.files.map(({ name }) => name));
  const isShared = (finding: Finding) =>
    other.findings.some((twin) => {
      if (
        twin.rule !== finding.rule ||
        twin.cause !== finding.cause ||
        (finding.severity === 'error' && twin.severity !== 'error')
      )
        return false;
      const covered = new Set(namesIn(other.site, twin));
      return namesIn(one.site, finding).every(
        (name) => covered.has(name) || (covered.size >= MANY_FILES && !otherNames.has(name)),
      );
    });
  // A fault that the baseline has too counts as new if it now has a new consequence, such as a failed boot.
  const hasNewConsequence = ({ rule, cause }: Finding) =>
    one.findings.some(
      (each) =>
        each.causedBy?.rule === rule &&
        each.causedBy.cause === cause &&
        !other.findings.some((twin) => twin.rule === each.rule),
    );
  return one.findings.filter((finding) => !finding.causedBy && (!isShared(finding) || hasNewConsequence(finding)));
}
