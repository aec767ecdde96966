import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { isBoundaryException, isFatalMessage, isRenderException } from '../../dotnet/messages.js';
import { limits } from '../../model/limits.js';
import { floodGateScript } from './script.js';

/** A page with the gate in it, and what its console and its error listeners let through. */
function page() {
  const [heard, listeners] = [[], {}];
  const hear = (line) => void heard.push(line);
  const console = { log: hear, warn: hear, error: hear };
  runInNewContext(floodGateScript, { console, document: {}, addEventListener: (name, on) => (listeners[name] = on) });
  function raise(type, text) {
    let isCancelled = false;
    listeners[type]({ message: text, reason: text, preventDefault: () => (isCancelled = true) });
    if (!isCancelled) hear(text);
  }
  return {
    heard,
    ...console,
    throws: (text) => raise('error', text),
    rejects: (text) => raise('unhandledrejection', text),
  };
}

const inLetters = (n) => String(n).replace(/\d/g, (digit) => 'abcdefghij'[digit]);
const WAYS = ['log', 'warn', 'error', 'throws', 'rejects'];

test.each(WAYS)('%s: below the limit nothing is left out, not even a repeat', (way) => {
  const { heard, [way]: say } = page();
  for (let n = 0; n < limits.linesUnfiltered; n++) say('the same');
  expect(heard).toHaveLength(limits.linesUnfiltered);
});

test.each(WAYS)('%s: of a flood, the start is heard and then each new wording', (way) => {
  const { heard, [way]: say } = page();
  for (let n = 0; n < 20_000; n++) say(`row ${n}`);
  say('something else');
  expect(heard.slice(limits.linesUnfiltered)).toEqual([`row ${limits.linesUnfiltered}`, 'something else']);
});

test('what decides a boot is heard after floods in which no two lines are alike', () => {
  const decisive = [
    'Failed to start platform. Reason: TypeError',
    'Failed to load config file ./blazor.boot.json',
    'Failed to initialize config',
    'Error in mono_download_assets: TypeError',
    "download 'https://app.test/App.wasm' for App.wasm failed 404",
    "Failed to invoke 'beforeStart' on library initializer 'a.lib.module.js'",
    "Could not find any element matching selector '#app'.",
    'Content hash is required',
    "This browser doesn't support WASM SIMD",
    'Error: Failed to start the circuit.',
    'Failed to load resource App.wasm after multiple attempts',
    'Uncaught ManagedError: no',
    'Unhandled Exception:',
    '[ERROR] FATAL UNHANDLED EXCEPTION: System.Exception',
    'MONO_WASM: instantiate_wasm_module() failed',
    'Aborted(OOM) at https://app.test/_framework/dotnet.js',
    'Unhandled exception rendering component: no',
    'There was an unhandled exception on the current circuit',
    'The list of component operations is not valid.',
    'fail: Microsoft.AspNetCore.Components.Web.ErrorBoundary[0]',
  ];
  const decides = (line) => isFatalMessage(line) || isRenderException(line) || isBoundaryException(line);
  expect(decisive.filter(decides)).toEqual(decisive);
  const { heard, error } = page();
  for (let n = 0; n < 5000; n++)
    for (const start of ['row', 'System.FormatException']) error(`${start} ${inLetters(n)}`);
  for (const line of decisive) error(line);
  expect(heard.slice(limits.linesUnfiltered + 2 * limits.wordingsInAFlood)).toEqual(decisive);
});
