import { expect, test } from 'vitest';
import { accessTo } from '../../config/access.js';
import { healthySite } from './evidence.samples.js';
import { redact, redactLog } from './redact.js';

const logged = (text, settings) => redactLog(text, accessTo('https://a.test/', settings), {});

test.each([
  ['STRIPE_SK', 'made-up-value'],
  ['DB', 'hunter7'],
  ['PIN', '4711'],
  ['WORD', 'owl'],
  ['DB_PASSWORD', 'test'],
  ['DSN', 'Host=db;Password=a b;User=me'],
  ['HOOK', 'https://hooks.test/send/to-us'],
])('%s=%s is a secret', (name, value) => {
  for (const settings of [{ env: { [name]: value } }, { serve: { command: 'x', env: { [name]: value } } }])
    expect(logged(`got ${value}.`, settings)).toBe('got REDACTED.');
});

test.each([
  ['ASPNETCORE_ENVIRONMENT', 'Acceptance'],
  ['MODE', 'Staging'],
  ['USE_TOKEN', 'true'],
  ['RETRIES', '500'],
  ['DB_PORT', '5432'],
  ['Logging__LogLevel__Default', 'Error'],
  ['API', 'http://localhost:5001'],
])('%s=%s is none', (name, value) => expect(logged(`got ${value}.`, { env: { [name]: value } })).toBe(`got ${value}.`));

test('a secret is found in parts, in other spellings, and between colours', () => {
  const env = { A: 'first line\nsecond line', B: 'Host=db;Password=swordfish', C: 'a "b"/c', D: 'owl' };
  expect(logged('second line, swordfish, a%20%22b%22%2Fc, a \\"b\\"/c, \x1b[1mowl\x1b[0m, bowl', { env })).toBe(
    'REDACTED, REDACTED, REDACTED, REDACTED, REDACTED, bowl',
  );
});

test.each(['open-sesame', 'abc1234', 'owl', 'a/b+c=='])(
  'the header value %s is masked alike in every address',
  (value) => {
    const evidenceWith = (shown) => ({
      url: `https://a.test/t/${shown}/x.png?v=${shown}`,
      name: `t/${shown}/x.png`,
      written: `${shown}/x.js`,
      path: `/t/${shown}/x.png`,
      text: `Failed to load https://a.test/t/${shown}/x.png`,
      initiator: `at f (https://a.test/t/${shown}/x.js:1:2)`,
      responseHeaders: { location: `../${shown}/`, 'x-echo': shown },
    });
    const access = accessTo('https://a.test/', { headers: { 'X-Gate': value } });
    for (const shown of [value, encodeURIComponent(value)])
      expect(redact(evidenceWith(shown), [access])).toEqual(evidenceWith('REDACTED'));
  },
);

test.each(['_framework', 'dotnet', 'wasm', 'json', 'network', 'cold', 'app', 'no-cache', 'index', 'api'])(
  'a secret that is the word %s changes nothing that rules read',
  (word) => {
    const site = healthySite();
    expect(redact(site, [accessTo(site.url, { env: { SOME: word } })])).toEqual(site);
  },
);

test('no line of a log is a command for a CI runner, or has an escape', () => {
  const log =
    '::error::a\n \t::add-mask::b\nx ##vso[task.complete]\n##[error]c\n:\x1b[0m:stop::\n\x1b]0;title\x07d\x08\r';
  expect(logged(log, {})).toBe(
    ': :error::a\n \t: :add-mask::b\nx # #vso[task.complete]\n# #[error]c\n: :stop::\nd\ufffd',
  );
});
