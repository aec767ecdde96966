import { expect, test } from 'vitest';
import { isDotnetCall } from './initiator.js';

const stack = (...paths) =>
  paths.map((path) => ({ functionName: '', url: path.includes(':') || !path ? path : `https://app.test/${path}` }));
const [RUNTIME, NATIVE] = ['_framework/dotnet.runtime.js', '_framework/dotnet.native.wasm'];

test.each([
  ['HttpClient', stack('', '_framework/dotnet.js', RUNTIME, NATIVE), true],
  [
    'HttpClient, with a runtime from Cache Storage',
    stack('_framework/dotnet.7.0.2.abc.js', 'wasm://wasm/00b2193a'),
    true,
  ],
  ['HttpClient, through a monitor that wraps fetch', stack('monitor.js', RUNTIME, NATIVE), true],
  ['HttpClient, in a bundle', stack('assets/index-4f2a.js', 'assets/dotnet.native-91c.wasm'), true],
  ['a script that .NET has called', stack('stats.js', '_framework/blazor.webassembly.js', RUNTIME, NATIVE), false],
  ['the loader', stack('_framework/dotnet.js'), false],
  ['another WebAssembly library', stack('lib/sqlite.js', 'lib/sqlite.wasm'), false],
  ['the parser', [], false],
])('%s', (_, frames, expected) => expect(isDotnetCall(frames)).toBe(expected));
