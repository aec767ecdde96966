// What a returning visitor has to fetch again.
import { expect } from 'bootlens/playwright';
import {
  bootCacheOff,
  delayed,
  editBytes,
  editText,
  extraFile,
  inHead,
  setHeaders,
  startedWith,
  withFlippedByte,
} from '../../fixtures/faults.js';
import { fileNames } from '../expectations.js';
import { FOR_A_DAY, onApp, onSample, PAGE, startedBy } from './edits.js';

const NO_STORE = setHeaders(/./, { 'cache-control': 'no-store' });

export default [
  {
    when: 'the boot cache is switched off',
    first: 'cache/warm-revalidation cache-disabled',
    holds: (_, { urls }) => expect(urls).toHaveLength(198),
    make: async ({ site, witnessed }) => witnessed(await site('9', [bootCacheOff])),
  },
  {
    when: 'a plain-HTTP origin has no Cache Storage',
    first: 'cache/warm-revalidation insecure-origin',
    holds: (_, { urls }) => expect(urls).toHaveLength(198),
    options: { resolve: { 'app.test': '127.0.0.1' } },
    async make({ site, witnessed }) {
      const { url, log } = await site('8');
      return witnessed({ url: url.replace('127.0.0.1', 'app.test'), log });
    },
  },
  {
    when: 'the host sends no-store on .NET 10',
    live: true,
    first: 'cache/warm-download no-store',
    holds: (_, { urls }) => expect(urls).toHaveLength(204),
    make: async ({ site, witnessed }) => witnessed(await site('10', [NO_STORE])),
  },
  { when: 'the host sends no-store to a loader with Cache Storage', passes: true, make: onSample('3.2', [NO_STORE]) },
  {
    when: 'a .NET 10 manifest lacks force-cache, and the files are immutable',
    first: 'cache/warm-revalidation loader-revalidates',
    make: onSample('10', [
      editText(/dotnet\.js$/, (text) => text.replace(/,\s*"cache": "force-cache"/g, '')),
      setHeaders(/\.wasm$/, { 'cache-control': 'max-age=31536000, immutable' }),
    ]),
  },
  {
    when: 'a damaged file has got into Cache Storage',
    live: true,
    first: 'cache/storage corrupt-entry',
    files: [/System\.Xml\.XPath\.dll$/],
    holds: (_, { evidence }) => expect(evidence[0].actual).not.toBe(evidence[0].expected),
    make({ site }) {
      // The app's own fetch skips the integrity check, and the host is right again by the time of the sweep.
      let served = 0;
      return site('7', [
        startedWith(`{ loadBootResource: (type, name, uri) => (type === 'assembly' ? fetch(uri) : undefined) }`),
        editBytes(/System\.Xml\.XPath\.dll$/, (bytes) => (served++ === 0 ? withFlippedByte(bytes) : bytes)),
      ]);
    },
  },
  {
    when: 'a file never reaches Cache Storage',
    first: 'cache/storage missing-entry',
    files: [/mscorlib\.dll$/],
    then: 'cache/warm-revalidation unknown',
    make: onSample('3.2', [
      inHead(`<script>const { put } = Cache.prototype;
        Cache.prototype.put = function (key, body) { return key.includes('mscorlib') ? Promise.reject() : put.call(this, key, body); }</script>`),
    ]),
  },
  {
    when: 'browsers may reuse the files that keep their names',
    passes: true,
    warnings: ['cache/stale-risk heuristic'],
    finding: 'cache/stale-risk max-age',
    holds: (_, finding) =>
      expect(fileNames(finding).sort()).toEqual([
        'Microsoft.AspNetCore.Components.CustomElements.lib.module.js',
        'blazor.webassembly.js',
        'dotnet.js',
      ]),
    make: async ({ site, witnessed }) =>
      witnessed(
        await site('9', [
          setHeaders(/./, FOR_A_DAY),
          setHeaders(PAGE, { 'cache-control': undefined, 'last-modified': new Date().toUTCString() }),
        ]),
      ),
  },
  {
    when: 'a request shares the download of another one',
    live: true,
    holds({ deployment }) {
      const requests = deployment.visits[0].requests.filter(({ url }) => url.endsWith('menu.json'));
      expect(requests.map(({ source }) => source)).toEqual(['network', 'http-cache']);
    },
    make: async ({ site, witnessed }) =>
      witnessed(
        await site('3.2', [
          inHead(`<script>for (const cache of ['no-cache', 'force-cache'])
      fetch('menu.json', { cache }).then((response) => response.text());</script>`),
          delayed(/^menu\.json$/, 300),
          extraFile(/^menu\.json$/, '[]', 'application/json'),
        ]),
      ),
  },
  [
    ['the boot cache is off', 'cache-disabled', ({ site }) => site('3.2', [bootCacheOff, NO_STORE])],
    [
      'the origin is plain HTTP',
      'insecure-origin',
      async ({ site }) => [
        (await site('3.2', [NO_STORE])).url.replace('127.0.0.1', 'app.test'),
        { resolve: { 'app.test': '127.0.0.1' } },
      ],
    ],
  ].map(([what, cause, make]) => ({
    when: `the host sends no-store, and ${what}`,
    first: `cache/warm-download ${cause}`,
    make,
  })),
  {
    when: 'the host sends no-store, and nothing reaches Cache Storage',
    finding: 'cache/warm-download unknown',
    make: onSample('3.2', [NO_STORE, inHead('<script>Cache.prototype.put = async () => {}</script>')]),
  },
  {
    when: "the app's loadBootResource fetches past the HTTP cache on .NET 10",
    first: 'cache/warm-download loader-revalidates',
    make: onApp('startup', [
      startedBy(
        `{ loadBootResource: (type, name, uri) => (type === 'assembly' ? fetch(uri, { cache: 'reload' }) : undefined) }`,
      ),
    ]),
  },
];
