import { expect, test } from 'vitest';
import { cookieHeaderFor } from './cookies.js';

const cookie = (more) => [
  { name: 'id', value: '7', domain: 'app.example', path: '/', expires: -1, secure: false, ...more },
];

test.each([
  ['its host', 'https://app.example/a', {}, 'id=7'],
  ['a subdomain of its host', 'https://cdn.app.example/', {}, ''],
  ['a subdomain of its domain', 'https://cdn.app.example/', { domain: '.app.example' }, 'id=7'],
  ['a host that only ends alike', 'https://myapp.example/', { domain: '.app.example' }, ''],
  ['below its path', 'https://app.example/shop/cart', { path: '/shop' }, 'id=7'],
  ['beside its path', 'https://app.example/shopping', { path: '/shop' }, ''],
  ['after its expiry', 'https://app.example/', { expires: 1 }, ''],
  ['plain HTTP, if it is secure', 'http://app.example/', { secure: true }, ''],
  ['loopback, if it is secure', 'http://127.0.0.1:5000/', { domain: '127.0.0.1', secure: true }, 'id=7'],
  ['localhost', 'http://localhost:5000/', { domain: 'localhost', secure: true }, 'id=7'],
  ['an intranet name', 'http://orders/', { domain: 'orders' }, 'id=7'],
  ['a host under a public suffix', 'https://team.github.io/', { domain: 'team.github.io' }, 'id=7'],
  ['a reserved name', 'http://app.test/', { domain: 'app.test' }, 'id=7'],
])('a cookie and %s', (_, url, more, header) => expect(cookieHeaderFor(url, cookie(more))).toBe(header));
