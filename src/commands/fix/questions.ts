// The requests on which a host's old and new config are compared.
import { posix } from 'node:path';
import { assetFoldersOf, sampleOf } from '../../hosts/config/layout.js';
import type { AppLayout } from '../../model/hosting.js';
import { unique } from '../../util/lists.js';
import { decodedPath } from '../../util/url.js';
import type { Question } from './answers.js';

/** What is known of a site without asking its host. */
export interface Surroundings {
  layout: AppLayout;
  /** Every file that is deployed, from the root of the origin. */
  paths: string[];
  /** The text of each config file, as it is. */
  texts: string[];
}

/** A route that no app has. The host can't know that, and must answer it with the page. */
export const DEEP_LINK = 'bootlens/deep-link';

/** Stands in for a star, a placeholder or a part of a regular expression. */
const ANY = 'x0';

/** The paths that a config names. It is read as plain text, so that the rules which the model lacks are covered too. */
function pathsNamedIn(text: string, base: string): string[] {
  const expressions = [...text.matchAll(/\b(?:url|pattern|path)\s*=\s*"([^"]*)"/g)].flatMap(([, source = '']) => {
    const plain = source.replace(/\\[dw]\+?|\[.*?\][*+]?|(?<!\\)\.[*+]/g, ANY).replace(/[\\^$?]/g, '');
    const [, head = plain, choices = '', tail = ''] = /^(.*?)\(([^()]*)\)(.*)$/.exec(plain) ?? [];
    return choices.split('|').flatMap((choice) => (head + choice + tail).replace(/[()]/g, '').split('|'));
  });
  const written = text.match(/(?<=^|[\s"'=]|https?:\/\/[^\s/"]+)\/[^\s"'<>?#]*/gm) ?? [];
  return [...written, ...expressions.map((path) => (path.startsWith('/') ? path : base + path))].flatMap((path) => {
    const [, head = path, list = ''] = /^(.*)\{(.*)\}$/.exec(path) ?? [];
    return list.split(',').map((ending) => decodedPath((head + ending).replace(/\*|:\w+/g, ANY)));
  });
}

function neighboursOf(path: string): string[] {
  const bare = path.replace(/\/$/, '');
  const below = ['', ANY, `${ANY}.js`, `${ANY}.wasm`].map((name) => `${bare}/${name}`);
  return [path, bare || '/', `${bare}/../${ANY}`, `${path}${ANY}`, ...below].map((each) => posix.normalize(each));
}

/** Files that no build has: one for each pattern of fingerprinted files, and some in each asset folder. */
export const missingFilesOf = (layout: AppLayout): string[] => [
  ...layout.fingerprinted.map(sampleOf),
  ...assetFoldersOf(layout).flatMap((folder) =>
    ['wasm', 'js'].map((extension) => `${folder}missing.0sample000.${extension}`),
  ),
];

/** An anonymous visitor, one who is merely signed in, and one with each role that a config names. */
export function visitorsOf(texts: string[]): string[][] {
  const lists = texts.flatMap((text) => [
    ...text.matchAll(/allowedRoles"\s*:\s*\[([^\]]*)|\bRole"?\s*=\s*(\[[^\]]*|\S+)/gi),
  ]);
  const roles = lists
    .flatMap(([, json, words]) => (json ?? words)?.match(/[\w.-]+/g) ?? [])
    .filter((role) => role !== 'anonymous');
  return [[], ...(roles.length > 0 ? unique(['authenticated', ...roles]) : []).map((role) => [role])];
}

export function questionsFor({ layout, paths, texts }: Surroundings): Question[] {
  const named = unique(texts.flatMap((text) => pathsNamedIn(text, layout.base)));
  const folders = unique(paths.map((path) => `${posix.dirname(path)}/`));
  const others = [
    layout.base + DEEP_LINK,
    ...['js', 'png', 'html'].map((extension) => `${layout.base}missing.${extension}`),
  ];
  const methods = unique([
    'POST',
    ...texts.flatMap((text) => text.match(/(?<=")(HEAD|PUT|PATCH|DELETE|OPTIONS)(?=")/g) ?? []),
  ]);
  const all = unique([
    ...paths,
    ...folders.map((folder) => posix.normalize(folder)),
    ...['/', layout.base, ...named].flatMap(neighboursOf),
    ...missingFilesOf(layout),
    ...others,
  ]);
  return visitorsOf(texts).flatMap((roles) =>
    all.flatMap((path) => [
      { path, roles },
      { path, roles, isNavigation: true },
      ...methods.map((method) => ({ path, roles, method })),
    ]),
  );
}
