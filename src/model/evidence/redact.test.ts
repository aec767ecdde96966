import { expect, test } from 'vitest';
import { clip } from '../../util/format.js';
import { redact, redactUrls } from './redact.js';

test.each([
  ['https://a.test/x?sv=1&sig=abc%2Bd', 'https://a.test/x?sv=1&sig=REDACTED'],
  ['https://a.test/x?X-Amz-Signature=abc&v=7', 'https://a.test/x?X-Amz-Signature=REDACTED&v=7'],
  ['https://me:pw@a.test/#access_token=abc', 'https://a.test/#access_token=REDACTED'],
  ['https://a.test/login?back=%2F%3Fsig%3Dabc%26v%3D1', 'https://a.test/login?back=%2F%3Fsig%3DREDACTED%26v%3D1'],
  ['https://a.test/lib@1.0/x.js?design=2', 'https://a.test/lib@1.0/x.js?design=2'],
])('%s', (url, expected) => expect(redactUrls(url)).toBe(expected));

test('a password that is a common word leaves the site’s own address and the headers that rules read as they are', () => {
  const evidence = {
    url: 'https://cache.test/cache',
    text: 'wrong password cache',
    responseHeaders: { 'cache-control': 'no-cache', 'set-cookie': 'a=b' },
  };
  expect(redact(evidence, [{ path: '/cache', headers: { authorization: `Basic ${btoa('me:cache')}` } }])).toEqual({
    url: 'https://cache.test/cache',
    text: 'wrong password REDACTED',
    responseHeaders: { 'cache-control': 'no-cache', 'set-cookie': 'REDACTED' },
  });
});

test('a secret that was clipped, at any length, is redacted too', () => {
  const token = 'eyJhbGciOiJSUzI1NiJ9.eyJzdWIiOiJjaSJ9.c2lnbmVk';
  const accesses = [{ headers: { authorization: `Bearer ${token}` } }];
  for (let kept = 4; kept <= token.length; kept++) {
    const excerpt = clip(`Denied: ${token} has expired`, 'Denied: …'.length + kept);
    expect(redact({ excerpt, detail: `${excerpt} was injected…` }, accesses)).toEqual({
      excerpt: 'Denied: REDACTED…',
      detail: 'Denied: REDACTED… was injected…',
    });
  }
  const unrelated = { text: 'Loading… eyJhbGciOther…' };
  expect(redact(unrelated, accesses)).toEqual(unrelated);
});

test('a query name as long as a browser allows does not stall the redaction', () => {
  const url = `https://a.test/?${'token'.repeat(400_000)}`;
  expect(redactUrls(url)).toBe(url);
  expect(redactUrls(`${url}=abc`)).toBe(`${url}=REDACTED`);
});
