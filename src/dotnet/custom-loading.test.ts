import { expect, test } from 'vitest';
import { file, request, sha, urlOf } from '../model/evidence/evidence.samples.js';
import { withCustomLoading } from './custom-loading.js';

const declared = (name, kind, need) =>
  file(`_framework/${name}`, kind, { need, claims: [{ by: 'manifest', hash: sha(name), enforced: true }] });
const files = [
  declared('App.dll', 'assembly', 'boot'),
  declared('App.pdb', 'pdb', 'optional'),
  declared('Reports.dll', 'assembly', 'on-demand'),
];
const located = (...requests) =>
  withCustomLoading(files, requests, true).map(({ loadedFrom }) => loadedFrom?.replace(urlOf(''), ''));

test.each([
  [
    'as declared, beside requests that only look alike',
    [request('_framework/App.dll'), request('api/Reports'), request('data/Reports.csv')],
    [undefined, undefined, undefined],
  ],
  ['packed', [request('_framework/App.dll.br')], ['_framework/App.dll.br', undefined, '_framework/Reports.dll.br']],
  ['renamed, in another folder', [request('cdn/App.bin')], ['cdn/App.bin', undefined, 'cdn/Reports.bin']],
  [
    'with a query',
    [request('_framework/App.dll?v=2')],
    ['_framework/App.dll?v=2', undefined, '_framework/Reports.dll?v=2'],
  ],
  ['known only by its hash', [request('blobs/17', { integrity: sha('App.dll') })], ['blobs/17', undefined, undefined]],
  [
    'after a failed first try',
    [request('a/App.dll', { status: 404 }), request('b/App.dll')],
    ['b/App.dll', undefined, 'b/Reports.dll'],
  ],
])('%s', (_, requests, expected) => expect(located(...requests)).toEqual(expected));
