import { expect, test } from 'vitest';
import { withUniqueNames } from '../util/lists.js';
import { parseTarget, parseTargets } from './parse.js';

test.each([
  ['https://app.test/a/', { name: 'app.test/a', url: 'https://app.test/a/' }],
  ['prod=https://app.test/?a=b', { name: 'prod', url: 'https://app.test/?a=b' }],
  ['https://app.test?a=b', { name: 'app.test', url: 'https://app.test/?a=b' }],
  ['localhost:5000', { url: 'http://localhost:5000/' }],
  ['localhost:5000?a=b', { url: 'http://localhost:5000/?a=b' }],
  ['app.example.com/x', { url: 'https://app.example.com/x' }],
  ['C:\\app', { folder: 'C:\\app' }],
  ['C:/app', { folder: 'C:/app' }],
  ['pr=bin\\Release\\publish"', { name: 'pr', folder: 'bin\\Release\\publish' }],
  ['out/site/wwwroot', { name: 'site', folder: 'out/site/wwwroot' }],
  ['.\\src\\model', { folder: expect.stringMatching(/^\.[\\/]src[\\/]model$/) }],
])('%s', (text, expected) => expect(parseTarget(text)).toMatchObject(expected));

test.each(['ftp://app.test', 'https://', 'http://a b', 'prod='])('%s is refused', (text) => {
  expect(() => parseTarget(text)).toThrow(/URL/);
});

test('equal names are told apart', () => {
  expect(withUniqueNames([{ name: 'a' }, { name: 'a' }]).map(({ name }) => name)).toEqual(['a', 'a (2)']);
});

test.each([
  ['me:100%sure', 'me:100%sure'],
  ['corp%5Cme:p%40ss%', 'corp\\me:p@ss%'],
])('the login %s in a URL becomes Basic credentials', (login, basicAuth) => {
  expect(parseTargets(`https://${login}@app.test`, {})).toMatchObject([
    { url: 'https://app.test/', settings: { basicAuth } },
  ]);
});
