// The readers against the vendors' own parsers. Those are fetched from npm, so this runs only in the tier "all".
import fc from 'fast-check';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { hostParsers, type NetlifyHeader, type NetlifyRedirect } from '../../../fixtures/host-parsers.js';
import type { ConfigFile } from '../../model/hosting.js';
import { readAzureConfig } from '../azure/read.js';
import { azureConfigs, headersFiles, redirectsFiles, tomlFiles } from './configs.samples.js';
import { type HeaderRule, readHeadersFile } from '../rule-files/headers-file.js';
import { readNetlifyToml } from '../netlify/read-toml.js';
import { readRedirectsFile, type RedirectRule } from '../rule-files/redirects-file.js';
import { isSendable, Remarks } from './text.js';

const RUNS = { numRuns: 1000 };

function read<T>(text: string, reader: (file: ConfigFile, remarks: Remarks) => T) {
  const remarks = new Remarks();
  const encoding = text.startsWith('\ufeff') ? 'utf-8-bom' : 'utf-8';
  const result = reader({ name: 'file', path: 'file', text: text.replace(/^\ufeff/, ''), encoding }, remarks);
  // Two remarks are about lines that a parser takes: a CR hides the lines after it, and a later rule replaces an earlier one.
  const wrong = remarks.all.filter(
    (each) => each.kind !== 'not-modelled' && !/a CR alone|replaces this/.test(each.text),
  );
  const unmodelled = remarks.all.filter(({ pattern }) => pattern !== undefined);
  // A line that is rightly called wrong makes no difference to the vendor.
  const cleaned = text
    .split('\n')
    .filter((_, index) => !wrong.some(({ line }) => line === index + 1))
    .join('\n');
  return { result, wrong, unmodelled, cleaned };
}

const ourRedirects = (rules: RedirectRule[]) =>
  rules.map(({ from, to, status, force, roles }) => ({ from, to, status, force, roles }));
const modelledOf = (rules: NetlifyRedirect[]) =>
  rules
    .filter(
      ({ from, status = 301, force, query, conditions }) =>
        !/^https?:\/\//.test(from) &&
        status >= 200 &&
        status < 600 &&
        typeof force === 'boolean' &&
        Object.keys(query).length === 0 &&
        Object.entries(conditions).every(([name, value]) => name === 'Role' && value),
    )
    .map(({ from, to, status = 301, force, conditions }) => ({
      from: from.replace(/^\/?/, '/'),
      to,
      status,
      force,
      roles: conditions.Role,
    }));

const sendable = (values: Record<string, string>) =>
  Object.fromEntries(
    Object.entries(values)
      .filter((pair) => isSendable(...pair))
      .map(([name, value]) => [name.toLowerCase(), value.trim()]),
  );
const withHeaders = <T extends { set: object; unset: string[] }>(rules: T[]) =>
  rules.filter(({ set, unset }) => Object.keys(set).length + unset.length > 0);
const ourHeaders = (rules: HeaderRule[]) =>
  withHeaders(
    rules.map(({ pattern, set, unset }) => ({
      pattern,
      set: Object.fromEntries([...set].map(([name, { value }]) => [name, value.trim()])),
      unset,
    })),
  );
const theirHeaders = (rules: NetlifyHeader[]) =>
  withHeaders(rules.map((rule) => ({ pattern: rule.for, set: sendable(rule.values), unset: [] })));

describe.runIf(process.env.TEST_TIER === 'all')('the readers agree with the vendors’ parsers', () => {
  let vendor: Awaited<ReturnType<typeof hostParsers>>;
  let folder: string;
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'bootlens-parsers-'));
    vendor = await hostParsers();
  }, 600_000);
  afterAll(() => {
    rmSync(folder, { recursive: true });
  });

  function saved(name: string, text: string): string {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  }

  test('Netlify’s _redirects', () =>
    fc.assert(
      fc.asyncProperty(redirectsFiles, async (text) => {
        const { result, wrong, unmodelled } = read(text, (file, remarks) =>
          readRedirectsFile(file, 'netlify', remarks),
        );
        const { rules, errors } = await vendor.netlifyRedirects(saved('_redirects', text));
        expect(ourRedirects(result)).toEqual(modelledOf(rules));
        expect(wrong).toHaveLength(errors.length);
        expect(unmodelled.length).toBeGreaterThanOrEqual(rules.length - result.length);
      }),
      RUNS,
    ));

  test('Netlify’s _headers', () =>
    fc.assert(
      fc.asyncProperty(headersFiles, async (text) => {
        const { result, cleaned } = read(text, (file, remarks) => readHeadersFile(file, 'netlify', remarks));
        const { rules } = await vendor.netlifyHeaders(saved('_headers', text));
        expect((await vendor.netlifyHeaders(saved('_headers', cleaned))).rules).toEqual(rules);
        expect(ourHeaders(result)).toEqual(theirHeaders(rules));
      }),
      RUNS,
    ));

  test('netlify.toml', () =>
    fc.assert(
      fc.asyncProperty(tomlFiles, async (text) => {
        const { result, wrong } = read(text, readNetlifyToml);
        const path = saved('netlify.toml', text);
        const [redirects, headers] = [await vendor.netlifyRedirects(path), await vendor.netlifyHeaders(path)];
        expect(ourRedirects(result.redirects)).toEqual(modelledOf(redirects.rules));
        expect(ourHeaders(result.headers)).toEqual(theirHeaders(headers.rules));
        expect(wrong.length).toBeLessThanOrEqual(redirects.errors.length + headers.errors.length);
      }),
      RUNS,
    ));

  const many = (count: number, line: (index: number) => string): [string] => [
    Array.from({ length: count }, (_, index) => line(index)).join('\n'),
  ];

  test('Cloudflare’s _redirects', () => {
    const parse = (text: string) =>
      vendor.cloudflare.parseRedirects(text).rules.map(({ from, to, status }) => ({ from, to, status, force: true }));
    const examples = [
      many(2005, (n) => `/${n} /b`),
      many(105, (n) => `/${n}/* /b`),
      [`/a /${'b'.repeat(2000)}`] as [string],
    ];
    fc.assert(
      fc.property(redirectsFiles, (text) => {
        const { result, cleaned } = read(text, (file, remarks) => readRedirectsFile(file, 'cloudflare-pages', remarks));
        expect(ourRedirects(result)).toEqual(parse(text));
        expect(parse(cleaned)).toEqual(parse(text));
      }),
      { ...RUNS, examples },
    );
  });

  test('Cloudflare’s _headers', () => {
    // The host keeps one rule for a path, and can't match a path with two stars.
    const parse = (text: string) =>
      [...new Map(vendor.cloudflare.parseHeaders(text).rules.map((rule) => [rule.path, rule])).values()].filter(
        ({ path }) => path.split('*').length < 3,
      );
    const ours = (text: string) => read(text, (file, remarks) => readHeadersFile(file, 'cloudflare-pages', remarks));
    const theirs = (text: string) =>
      withHeaders(
        parse(text).map(({ path, headers, unsetHeaders }) => ({
          pattern: path,
          set: sendable(headers),
          unset: unsetHeaders.map((name) => name.trim().toLowerCase()),
        })),
      );
    const [long] = many(105, (n) => `/${n}\n  A: b`);
    expect(ourHeaders(ours(long).result)).toEqual(theirs(long));
    fc.assert(
      fc.property(headersFiles, (text) => {
        const { result, cleaned } = ours(text);
        expect(ourHeaders(result)).toEqual(theirs(text));
        expect(parse(cleaned)).toEqual(parse(text));
      }),
      RUNS,
    );
  });

  test('staticwebapp.config.json', () => {
    fc.assert(
      fc.property(azureConfigs, fc.constantFrom('\n', '\r\n', '\r'), (config, end) => {
        const text = JSON.stringify(config, null, 2).replaceAll('\n', end);
        fc.pre(vendor.fitsAzureSchema(JSON.parse(text)));
        const { result, wrong } = read(text, readAzureConfig);
        expect(wrong).toEqual([]);
        const ends = (routes: { route: string; rewrite?: string | undefined; redirect?: string | undefined }[] = []) =>
          routes.map(({ route, rewrite, redirect }) => [route, rewrite, redirect]);
        expect(ends(result.routes)).toEqual(ends(config.routes));
      }),
      RUNS,
    );
  });
});
