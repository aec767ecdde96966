import { expect, test } from 'vitest';
import { Remarks } from '../config/text.js';
import { readWebConfig } from './read.js';

const rule = (name: string) => `<rule name="${name}"><match serverVariable="RESPONSE_Vary" pattern=".*" /></rule>`;

test.each([
  ['rules', 'inbound'],
  ['outboundRules', 'outbound'],
] as const)('in <%s>, <clear> and <remove> drop only rules that come before them', (list, side) => {
  const children = `${rule('a')}<clear />${rule('b')}${rule('c')}<remove name="B" /><remove name="d" />${rule('d')}`;
  const text = `<configuration><system.webServer><rewrite><${list}>${children}</${list}></rewrite></system.webServer></configuration>`;
  expect(readWebConfig({ text }, new Remarks()).rewrite[side].map(({ attributes }) => attributes.name)).toEqual([
    'c',
    'd',
  ]);
});
