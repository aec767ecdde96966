import { stat } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { WebViewSetup } from '../browser/session.js';
import { WHEN_ELEVATED } from '../dotnet/web-view.js';
import { redactLog } from '../evidence/redact.js';
import { DEFAULT_TIMEOUT_MS, type Settings } from '../model/options.js';
import type { Controls } from '../model/progress.js';
import type { Target } from '../model/target.js';
import { freePort } from '../processes/free-port.js';
import { startTree } from '../processes/process-tree.js';
import { existingPath } from '../storage/paths.js';
import { BootlensError, TargetError } from '../util/errors.js';
import { formatMs } from '../util/format.js';
import { isLoopback } from '../util/url.js';
import { accessTo } from './access.js';

const VARIABLE = 'WEBVIEW2_ADDITIONAL_BROWSER_ARGUMENTS';

export const isWebView = ({ attach, app }: Pick<Settings, 'attach' | 'app'>): boolean => (attach ?? app) !== undefined;

/** Reads `9222`, `localhost:9222` or a URL with such a host. */
function addressIn(text: string, { loopbackOnly }: Settings): string {
  const url = /^\d+$/.test(text) ? `http://127.0.0.1:${text}` : `http://${text.replace(/^(http|ws):\/\//i, '')}`;
  if (!URL.canParse(url) || !new URL(url).port)
    throw new BootlensError('--attach takes a debugging address with its port, such as localhost:9222.');
  const { origin, hostname } = new URL(url);
  if (loopbackOnly && !isLoopback(hostname)) throw new BootlensError(`--loopback-only refuses ${hostname}.`);
  return origin;
}

async function withStartedApp<T>(
  program: string,
  settings: Settings,
  signal: AbortSignal | undefined,
  use: (setup: WebViewSetup) => Promise<T>,
): Promise<T> {
  const path = resolve(existingPath(program) ?? program);
  if (!(await stat(path).catch(() => undefined))?.isFile())
    throw new TargetError(`${program} is no program. Give --app the path of the app's .exe.`);
  const port = await freePort();
  const own = (settings.env?.[VARIABLE] ?? process.env[VARIABLE] ?? '').replace(/--remote-debugging-port=\d+/g, '');
  const env = { ...settings.env, [VARIABLE]: `${own} --remote-debugging-port=${port}`.trim() };
  const app = startTree({ run: [path], cwd: dirname(path), env, hasWindow: true });
  const timeoutMs = settings.timeout ?? DEFAULT_TIMEOUT_MS;
  const deadline = performance.now() + timeoutMs;

  async function beforeRetry(lastFailure: string): Promise<void> {
    if (app.exitCode !== undefined) {
      const last = app.lines.slice(-5).map(({ text }) => `\n  ${text}`);
      const output = redactLog(last.join(''), accessTo('', settings), process.env);
      throw new TargetError(`${program} ended with ${app.exitCode} before it showed a Blazor page.${output}`);
    }
    if (performance.now() > deadline)
      throw new TargetError(
        lastFailure.includes('Its pages:')
          ? lastFailure
          : `${program} opened no WebView2 within ${formatMs(timeoutMs)}. Close any other instance of it.\n  bootlens asks for debugging through ${VARIABLE}. ${WHEN_ELEVATED}`,
      );
    await sleep(100, undefined, { signal });
  }
  return use({ address: `http://127.0.0.1:${port}`, settings, beforeRetry }).finally(() => app.stop());
}

/** Lends the way to a target's web view. An app that is started for that is ended again. */
export function withWebViewAddress<T>(
  { settings }: Target,
  { signal }: Controls,
  use: (setup: WebViewSetup) => Promise<T>,
): Promise<T> {
  const { attach = '', app, browser } = settings;
  if (browser === false) throw new BootlensError('A web view is a browser, so --no-browser does not go with it.');
  return app === undefined
    ? use({ address: addressIn(attach, settings), settings })
    : withStartedApp(app, settings, signal, use);
}
