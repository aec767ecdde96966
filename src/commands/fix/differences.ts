// The first guarantee of "fix": a host answers as before, but for what the fix set out to change.
import pLimit from 'p-limit';
import type { Changes } from '../../hosts/config/changes.js';
import { assetFoldersOf, isAsset, ISOLATION_HEADERS, matchesGlob, ASSET_FOLDERS } from '../../hosts/config/layout.js';
import type { Host } from '../../hosts/serving/host.js';
import { firstFew } from '../../util/format.js';
import { groupBy, unique } from '../../util/lists.js';
import { extensionOf } from '../../util/url.js';
import { ask, describeAnswer, isPage, lifetimeOf, type Question, type SeenAnswer } from './answers.js';
import { questionsFor, visitorsOf, type Surroundings } from './questions.js';

export interface Intent {
  changes: Changes;
  /** The Content Security Policy was repaired. */
  repairsPolicy?: boolean;
}

export interface AnswerChange {
  question: Question;
  was: SeenAnswer;
  is: SeenAnswer;
  /** The headers that differ. */
  names: string[];
}

const LIFETIME = /^(max-age|s-maxage|immutable|no-cache|no-store|must-revalidate|stale-[\w-]+|public)\b/i;

/** The directives of a Cache-Control header that say something else than how long an answer may be kept. */
export const otherDirectivesOf = (value = ''): string[] =>
  unique(value.split(',').map((directive) => directive.trim())).filter(
    (directive) => directive && !LIFETIME.test(directive),
  );

function isMeantHeader(
  name: string,
  { question: { path }, was, is }: AnswerChange,
  { changes, repairsPolicy }: Intent,
): boolean {
  const { layout, immutable = [], stale = [], revalidate, types = {}, isolation, compression } = changes;
  const value = is.headers[name] ?? '';
  // A published .br or .gz file follows the rules of the file that it packs, and a host may serve a page under several paths.
  const plain = path.replace(/\.(br|gz)$/, '');
  if (name === 'content-type') return !!types[extensionOf(plain)] && value.startsWith(types[extensionOf(plain)] ?? '');
  if (name === 'content-security-policy') return !!repairsPolicy;
  if (name === 'content-encoding') return !!compression;
  if (name !== 'cache-control')
    return !!isolation && Object.keys(ISOLATION_HEADERS).some((each) => each.toLowerCase() === name);

  if (otherDirectivesOf(was.headers[name]).some((directive) => !otherDirectivesOf(value).includes(directive)))
    return false;
  const isFingerprinted = immutable.some((glob) => matchesGlob(glob, plain));
  if (lifetimeOf(is) > 0) return isFingerprinted && is.status === 200 && !isPage(is);
  const isStalePage = stale.some(
    (each) => each.endsWith('/') && isPage(is) && is.body.endsWith('index.html') && (path + '/').startsWith(each),
  );
  const isNamed =
    stale.includes(plain) ||
    isStalePage ||
    immutable.some(({ prefix }) => plain.startsWith(prefix) && path.startsWith(layout.base));
  return isNamed || (!!revalidate && !was.places[name]);
}

interface Context extends Intent {
  files: Set<string>;
  /** Whether a visitor with these roles could get the app's page under the old config. */
  getsThePage: (roles: string[] | undefined) => boolean;
}

function isMeant(difference: AnswerChange, context: Context): boolean {
  const { question, was, is, names } = difference;
  const { path, method = 'GET', roles } = question;
  const { layout, fallback, unguarded = [], types = {} } = context.changes;
  const isRefused = ({ status }: SeenAnswer) => status === 404 || status === 405;
  // A static host takes no POST, and how it refuses one is of no consequence.
  if (method !== 'GET' && method !== 'HEAD' && isRefused(was) && isRefused(is)) return true;
  if (was.status === is.status && was.body === is.body)
    return names.every((name) => isMeantHeader(name, difference, context));

  if (!`${path}/`.startsWith(layout.base)) return false;
  if (context.files.has(path)) return isRefused(was) && is.status === 200 && !isPage(is) && extensionOf(path) in types;
  const isIn = (folders: string[]) => folders.some((folder) => `${path}/`.startsWith(folder));
  const isMissingAsset = isAsset(layout, path) || isIn(assetFoldersOf(layout));
  if (is.status === 404) return isRefused(was) || (isMissingAsset && unguarded.length > 0 && was.status === 200);
  const mustBe404 = isIn(ASSET_FOLDERS.map((folder) => `${layout.base}${folder}/`));
  return !!fallback && !mustBe404 && isRefused(was) && isPage(is) && context.getsThePage(roles);
}

/** Asks both hosts the same questions. Gives the differences that the fix set out to make, and the first that it did not. */
export async function compareHosts(
  [before, after]: [Host, Host],
  surroundings: Surroundings,
  intent: Intent,
): Promise<{ meant: AnswerChange[]; unmeant?: AnswerChange }> {
  const admitted = new Set<string>();
  for (const roles of visitorsOf(surroundings.texts))
    for (const path of [surroundings.layout.base, `${surroundings.layout.base}index.html`])
      if (isPage(await ask(before, { path, roles, isNavigation: true }))) admitted.add(roles.join());
  const context = {
    ...intent,
    files: new Set(surroundings.paths),
    getsThePage: (roles: string[] = []) => admitted.has(roles.join()),
  };

  const all = await pLimit(8).map(questionsFor(surroundings), async (question): Promise<AnswerChange[]> => {
    const [was, is] = await Promise.all([ask(before, question), ask(after, question)]);
    const names = Object.keys({ ...was.headers, ...is.headers }).filter(
      (name) => was.headers[name] !== is.headers[name],
    );
    return names.length > 0 || was.status !== is.status || was.body !== is.body ? [{ question, was, is, names }] : [];
  });
  const differences = all.flat();
  const unmeant = differences.find((difference) => !isMeant(difference, context));
  return { meant: unmeant ? [] : differences, unmeant };
}

export function describeUnmeant({
  question: { path, method = 'GET', roles = [] },
  was,
  is,
  names,
}: AnswerChange): string {
  const visitor = roles.length > 0 ? `a visitor with the role ${roles.join()}` : 'an anonymous visitor';
  return `${method} ${JSON.stringify(path)}, for ${visitor}\n  now:   ${describeAnswer(was, names)}\n  after: ${describeAnswer(is, names)}`;
}

/** One sentence for each value of the user's own that the fix takes the place of. */
export function describeReplacements(meant: AnswerChange[], files: string[]): string[] {
  const known = new Set(files);
  const replaced = meant
    .filter(
      ({ question, was, is }) => was.status === 200 && is.status === 200 && (known.has(question.path) || isPage(was)),
    )
    .flatMap(({ question: { path }, was, is, names }) =>
      names.flatMap((name) => {
        const place = was.places[name]?.replace(/:(\d+)$/, ', line $1');
        const change =
          name === 'content-security-policy' ? 'gets more sources in script-src' : `becomes "${is.headers[name]}"`;
        return place ? [{ text: `Your ${name} "${was.headers[name]}" (${place}) ${change}`, path }] : [];
      }),
    );
  return [...groupBy(replaced, ({ text }) => text)].map(
    ([text, all]) => `${text}, for ${firstFew(unique(all.map(({ path }) => path)))}.`,
  );
}
