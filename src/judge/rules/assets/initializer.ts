import { isImportFailure } from '../../../engines/error-texts.js';
import { callbacksCalledBy } from '../../../dotnet/initializers.js';
import { isIgnoredInitializerMessage } from '../../../dotnet/messages.js';
import { kindByName } from '../../../dotnet/names.js';
import { visitOf } from '../../../model/evidence/requests.js';
import { firstLine } from '../../../util/format.js';
import { fileNameOf, urlsIn } from '../../../util/url.js';
import { failedToLoad } from '../boot/failure.js';
import { ASTRAY } from '../causality.js';
import { diagnose, isAbsent } from '../integrity/diagnose.js';
import { sweptFiles } from '../needs.js';
import { defineRule, type Hit, notApplicable } from '../rule.js';

type Cause = 'missing' | 'throws' | 'ignored';

export const initializer = defineRule({
  id: 'assets/initializer',
  severity: 'error',
  blames: { aspect: 'status' },
  about:
    'A JS initializer (*.lib.module.js) or a publish extension is missing, throws, or exports only callbacks that this kind of app never calls.',
  follows: ASTRAY,
  causes: {
    missing: {
      says: 'An initializer or publish extension is not served',
      fix: 'Deploy the whole published wwwroot, with its _content folder.',
    },
    throws: {
      says: 'An initializer throws',
      fix: 'Fix it, or update the package that it comes from. The evidence has the error.',
    },
    ignored: {
      says: 'An initializer exports only callbacks that this kind of app does not call',
      fix: 'A Blazor Web App calls beforeWebStart and afterWebStarted, and a standalone or Hybrid app beforeStart and afterStarted. Export the pair that fits, or update the package.',
      advise({ site: { app } }) {
        const pair = callbacksCalledBy(app).slice(0, 2).join(' or ');
        return `Export ${pair}, which this kind of app calls, or update the package.`;
      },
    },
  },
  needs: { files: sweptFiles },
  judge(site) {
    const files = [...diagnose(site)].filter(
      ([{ kind, need }]) => (kind === 'initializer' || kind === 'extension') && need !== 'optional',
    );
    if (files.length === 0) return notApplicable('the app has no initializer');
    const cold = visitOf(site, 'cold');
    const called = callbacksCalledBy(site.app);
    return files.flatMap(([{ url, answers }, diagnosis]): Hit<Cause>[] => {
      if (isAbsent(diagnosis)) return [{ cause: 'missing', url, seen: diagnosis.seen, stopsBoot: diagnosis.stopsBoot }];
      if (
        diagnosis.state === 'unavailable' ||
        (diagnosis.state === 'mismatch' && diagnosis.broken.some(({ enforced }) => enforced))
      )
        return [];
      const thrown = cold?.messages.find(({ kind, text, url: source = '' }) => {
        const origin = urlsIn(text).find((each) => kindByName(each) === 'initializer') ?? source;
        return (
          (kind === 'page-error' || kind === 'console-error') &&
          origin === url &&
          !isImportFailure(text) &&
          (kind === 'page-error' || /Error\b/.test(firstLine(text)))
        );
      });
      if (thrown)
        return [
          {
            cause: 'throws',
            url,
            seen: thrown.text,
            stopsBoot: failedToLoad(cold) || !!cold?.boot.reason?.includes(firstLine(thrown.text)),
          },
        ];
      const exported = answers[0]?.body?.callbacks ?? [];
      // A Web App can opt in to the classic pair, so there only its own complaint counts.
      const complained = cold?.messages.some(
        ({ text }) => isIgnoredInitializerMessage(text) && text.includes(fileNameOf(url)),
      );
      const ignored =
        exported.length > 0 &&
        !exported.some((name) => called.includes(name)) &&
        (site.app.kind !== 'blazor-web' || !cold || complained);
      return ignored ? [{ cause: 'ignored', url, seen: `it exports ${exported.join(', ')}`, severity: 'warning' }] : [];
    });
  },
});
