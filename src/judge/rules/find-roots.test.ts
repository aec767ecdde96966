import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findRoots } from './find-roots.js';

const seen = (id, hit, follows, severity = 'error') => ({ rule: { id, follows }, hit: { seen: id, ...hit }, severity });

const rootsOf = (all) => Object.fromEntries([...findRoots(all)].map(([each, root]) => [each.rule.id, root.rule.id]));

test('the roots are the same in whatever order the rules ran', () => {
  const all = [
    seen('stale page', { url: 'page', leadsTo: { rules: ['base'] } }),
    seen('base', { url: 'loader', stopsBoot: true }),
    seen('missing', { url: 'loader' }, ['base']),
    seen('missing too', { url: 'style' }, ['base']),
    seen('boot', {}, 'boot'),
  ];
  fc.assert(
    fc.property(fc.shuffledSubarray(all, { minLength: all.length }), (shuffled) => {
      expect(rootsOf(shuffled)).toEqual({ base: 'stale page', missing: 'stale page', boot: 'stale page' });
    }),
    { seed: 1 },
  );
});

test('a warning hides no error, and two faults that lead to each other keep a root', () => {
  expect(rootsOf([seen('lowered', { stopsBoot: true }, [], 'warning'), seen('boot', {}, 'boot')])).toEqual({});
  const pair = [seen('a', { leadsTo: { rules: ['b'] } }), seen('b', { leadsTo: { rules: ['a'] } })];
  expect(Object.keys(rootsOf(pair))).toHaveLength(1);
});
