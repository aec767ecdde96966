import { expect, test } from 'vitest';
import { urlOf } from '../model/evidence/evidence.samples.js';
import { addressesIn, settingBehind } from './settings.js';

const find = (url, files) => {
  const texts = Object.entries(files).map(([name, body]) => ({
    url: urlOf(name),
    type: 'fetch',
    body: Buffer.from(body),
  }));
  const found = settingBehind(url, addressesIn(texts, urlOf('')), urlOf(''));
  return found && `${found.url.split('/').pop()} ${found.key}`;
};
const PLAIN =
  '{ "Login": "https://b.test/login", "Api": { "Url": "https://b.test/v1/" }, "Site": "https://app.test/about" }';

test('the longest address that the request starts with is its source', () => {
  expect(find('https://b.test/v1/orders', { 'appsettings.json': PLAIN })).toBe('appsettings.json Api:Url');
});

test('the file of an environment overrides the plain one', () => {
  const files = { 'appsettings.json': PLAIN, 'appsettings.Staging.json': PLAIN };
  expect(find('https://b.test/v1/orders', files)).toBe('appsettings.Staging.json Api:Url');
});

test('a file may have a BOM, comments and any name', () => {
  expect(find('https://b.test/v1/orders', { 'config.json': `\ufeff// prod\r\n${PLAIN}` })).toBe('config.json Api:Url');
});

test('an address that no file holds has no source', () => {
  expect(find('https://c.test/orders', { 'appsettings.json': PLAIN })).toBeUndefined();
  expect(find(urlOf('api/orders'), { 'appsettings.json': PLAIN, 'broken.json': '<html>' })).toBeUndefined();
});
