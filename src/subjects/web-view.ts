import { stat } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { WHEN_ELEVATED } from '../dotnet/web-view.js';
import { openSession } from '../engines/open-session.js';
import type { WebViewAddress } from '../engines/web-view/session.js';
import { pageSource } from '../gather/sources/page-source.js';
import type { EmbeddedSubject, Visitable } from '../gather/subject.js';
import { redactLog } from '../model/evidence/redact.js';
import { DEFAULT_TIMEOUT_MS, type Settings } from '../model/options.js';
import type { WorkControls } from '../model/progress.js';
import type { Target } from '../model/target.js';
import { existingPath } from '../system/paths.js';
import { freePort } from '../system/processes/free-port.js';
import { type ProcessTree, startTree } from '../system/processes/process-tree.js';
import { BootlensError, TargetError } from '../util/errors.js';
import { formatMs } from '../util/format.js';
import { isLoopback } from '../util/url.js';
import { accessTo } from '../config/access.js';
import { withoutSiteOptions } from './left-out.js';

const VARIABLE = 'WEBVIEW2_ADDITIONAL_BROWSER_ARGUMENTS';

/** Reads `9222`, `localhost:9222` or a URL with such a host. */
function addressIn(text: string, { loopbackOnly }: Settings): string {
  const url = /^\d+$/.test(text) ? `http://127.0.0.1:${text}` : `http://${text.replace(/^(http|ws):\/\//i, '')}`;
  if (!URL.canParse(url) || !new URL(url).port)
    throw new BootlensError('--attach takes a debugging address with its port, such as localhost:9222.');
  const { origin, hostname } = new URL(url);
  if (loopbackOnly && !isLoopback(hostname)) throw new BootlensError(`--loopback-only refuses ${hostname}.`);
  return origin;
}

async function startApp(
  program: string,
  settings: Settings,
  signal: AbortSignal | undefined,
): Promise<WebViewAddress & { app: ProcessTree }> {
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
  return { address: `http://127.0.0.1:${port}`, beforeRetry, app };
}

/** A Blazor Hybrid app. One that bootlens starts is started with the session, and ended with the subject. */
export function webViewSubject(target: Target & { webView: string }, controls: WorkControls): EmbeddedSubject {
  const { name } = target;
  const settings = withoutSiteOptions(target, controls);
  const { attach = '', app: program, browser, reload, journey, ready } = settings;
  if (browser === false) throw new BootlensError('A web view is a browser, so --no-browser does not go with it.');
  if (reload === false && (journey ?? ready))
    throw new BootlensError(
      '--journey and --ready work only on a page that bootlens has reloaded, so leave out --no-reload.',
    );

  let app: ProcessTree | undefined;
  const visitable: Visitable = {
    name,
    settings,
    access: accessTo('', settings),
    async openSession(setup) {
      controls.onProgress?.({ target: name, step: program === undefined ? 'attaching' : 'starting the app' });
      const started = program === undefined ? undefined : await startApp(program, settings, controls.signal);
      app = started?.app;
      return openSession(setup, { webView: started ?? { address: addressIn(attach, settings) } });
    },
  };
  return {
    ...visitable,
    kind: 'web-view',
    pages(session) {
      if (!session?.openPage) return [];
      const { url } = session.openPage;
      const webView = { location: program ?? new URL(addressIn(attach, settings)).host, reloaded: reload !== false };
      return [{ ...visitable, url, webView, files: pageSource(session.openPage), access: accessTo(url, settings) }];
    },
    close: async () => app?.stop(),
  };
}
