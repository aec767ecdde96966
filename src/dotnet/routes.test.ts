import { expect, test } from 'vitest';
import { routeMatches } from './routes.js';

test.each([
  ['/', '', true],
  ['/', 'index.html', false],
  ['/about', '', false],
  ['/About', 'about/', true],
  ['/orders/{Id:int}', 'orders/7', true],
  ['/orders/{Id:int}', 'orders', false],
  ['/orders/{Id:int?}', 'orders', true],
  ['/{*Path}', '', true],
  ['/docs/{*Path}', 'docs/a/b', true],
])('the route %s and the path "%s": %s', (route, path, expected) => expect(routeMatches(route, path)).toBe(expected));
