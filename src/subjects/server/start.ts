import { request } from 'node:http';
import { request as secureRequest } from 'node:https';
import { basename, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { exceptionsIn, portAnnouncedIn } from '../../dotnet/server-log.js';
import { redactLog } from '../../model/evidence/redact.js';
import type { Access } from '../../model/access.js';
import { DEFAULT_TIMEOUT_MS, type Settings } from '../../model/options.js';
import type { ServerEvidence } from '../../model/server.js';
import { freePort } from '../../system/processes/free-port.js';
import { type Command, type OutputLine, startTree } from '../../system/processes/process-tree.js';
import { TargetError } from '../../util/errors.js';
import { clip, firstLine, formatMs } from '../../util/format.js';
import type { PublishedApp } from './published-app.js';

const LOG_LINES_SHOWN = 20;
const MOST_EXCEPTIONS = 50;
const QUOTE_LENGTH = 200;
const STACK_FRAME = /^\s+(at |--- )/;

export interface RunningServer {
  /** Where it answers: an origin with a slash. */
  url: string;
  /** What to tell the user about how it was started. */
  note: string;
  evidence: () => ServerEvidence;
  stop: () => Promise<void>;
}

/** The server exited, or never answered. */
export class StartError extends TargetError {
  constructor(
    name: string,
    readonly evidence: ServerEvidence,
  ) {
    super(`The server of ${name} (${evidence.command}) ${evidence.failure?.text}`);
  }
}

export interface ServerPlan {
  name: string;
  settings: Settings;
  access: Access;
  signal: AbortSignal | undefined;
  /** Where it will answer, if the user has said so. */
  url?: string;
}

interface Launch {
  command: Command;
  /** The command, as the user is shown it. */
  shown: string;
  port: number;
  /** The server may choose a port of its own, as `dotnet run` does, and then says so in its log. */
  mayMove: boolean;
}

/** Any status counts. A container's port takes connections before the app in it does, so a connection alone does not. */
function answers(url: string, signal: AbortSignal): Promise<boolean> {
  const send = url.startsWith('https:') ? secureRequest : request;
  return new Promise((tell) => {
    const options = { signal, agent: false, rejectUnauthorized: false, headers: { 'user-agent': 'bootlens' } };
    send(url, options, (response) => tell(!!response.destroy()))
      .on('error', () => tell(false))
      .end();
  });
}

function environmentFor(port: number, { serve, env }: Settings): NodeJS.ProcessEnv {
  return {
    PORT: String(port),
    ASPNETCORE_URLS: `http://127.0.0.1:${port}`,
    // With scopes, the log names the request of each exception.
    Logging__Console__FormatterName: 'simple',
    Logging__Console__FormatterOptions__IncludeScopes: 'true',
    Logging__Console__FormatterOptions__SingleLine: 'false',
    ...env,
    ...(typeof serve === 'object' && serve.env),
  };
}

async function launch(
  { command, shown, port, mayMove }: Launch,
  { name, settings, access, signal, url: given }: ServerPlan,
): Promise<Omit<RunningServer, 'note'>> {
  signal?.throwIfAborted();
  let url = given ?? `http://127.0.0.1:${port}/`;
  let hasMoved = !mayMove || given !== undefined;
  const tree = startTree(command, (line) => {
    const announced = hasMoved ? undefined : portAnnouncedIn(line);
    if (announced) [url, hasMoved] = [`http://127.0.0.1:${announced}/`, true];
  });
  const clean = (text: string) => redactLog(text, access, { ...process.env, ...command.env });
  function evidence(
    when: 'start' | 'run' = 'run',
    how = tree.exitCode === undefined ? undefined : `ended with exit code ${tree.exitCode}`,
  ): ServerEvidence {
    const exceptions = exceptionsIn(tree.lines)
      .slice(0, MOST_EXCEPTIONS)
      .map((each) => ({ ...each, text: clean(each.text) }));
    const log = clean(lastWordsOf(tree.lines));
    // A finding quotes only the first line, which therefore has to say something by itself.
    const last = when === 'run' && log ? `, after it logged "${clip(lastStatementIn(log), QUOTE_LENGTH)}".\n` : '. ';
    const failure =
      how === undefined
        ? undefined
        : { when, text: `${how}${last}${log ? `The end of its log:\n${log}` : 'It printed nothing.'}` };
    return { command: clean(shown), folder: command.cwd, exceptions, failure };
  }

  const timeoutMs = settings.timeout ?? DEFAULT_TIMEOUT_MS;
  const giveUp = new AbortController();
  const abort = () => giveUp.abort();
  const timer = setTimeout(abort, timeoutMs);
  signal?.addEventListener('abort', abort, { signal: giveUp.signal });
  void tree.ended.then(abort);
  let isUp = false;
  while (!giveUp.signal.aborted && !(isUp = await answers(url, giveUp.signal))) await sleep(50);
  clearTimeout(timer);
  abort();
  if (isUp) return { url, evidence: () => evidence(), stop: () => tree.stop() };

  await tree.stop();
  signal?.throwIfAborted();
  const how =
    tree.exitCode === undefined
      ? `did not answer at ${url} within ${formatMs(timeoutMs)}`
      : `ended with exit code ${tree.exitCode} before it answered`;
  throw new StartError(name, evidence('start', how));
}

const lastStatementIn = (log: string): string =>
  (log.split('\n').findLast((line) => !STACK_FRAME.test(line)) ?? firstLine(log)).trim();

/** The last lines of a log. Of a long stack only the top is kept, so that the exception itself is among them. */
function lastWordsOf(lines: OutputLine[]): string {
  const isFrame = (index: number) => STACK_FRAME.test(lines[index]?.text ?? '');
  return lines
    .filter(({ text }, index) => text.trim() && ![0, 1, 2, 3].every((back) => isFrame(index - back)))
    .slice(-LOG_LINES_SHOWN)
    .map(({ text }) => `  ${text}`)
    .join('\n');
}

/** Starts a published ASP.NET Core app on a free loopback port, with its folder as the content root. */
export async function startApp({ folder, run, endpoints }: PublishedApp, plan: ServerPlan): Promise<RunningServer> {
  const port = await freePort();
  const env: NodeJS.ProcessEnv = {
    // The settings may name the production host, and ports that this machine does not have to give.
    AllowedHosts: '*',
    ...Object.fromEntries(
      endpoints.map((name, index) => [
        `Kestrel__Endpoints__${name}__Url`,
        `http://127.0.0.1:${index === 0 ? port : 0}`,
      ]),
    ),
    // The diagnostics pipes would stay in the temporary folder if the app had to be killed.
    DOTNET_EnableDiagnostics: '0',
    ...environmentFor(port, plan.settings),
  };
  const stated = { ...process.env, ...env };
  const environment = stated.DOTNET_ENVIRONMENT ?? stated.ASPNETCORE_ENVIRONMENT ?? 'Production';
  const command = {
    run: [...run, '--urls', `http://127.0.0.1:${port}`],
    cwd: folder,
    env: { ...env, ASPNETCORE_CONTENTROOT: folder },
  };
  const shown = run.map((part) => basename(part)).join(' ');
  const server = await launch({ command, shown, port, mayMove: true }, plan);
  return { ...server, note: `bootlens started ${plan.name} (${shown}) in ${environment}, at ${server.url}` };
}

/** Starts the user's own command in a folder. */
export async function startCommand(line: string, folder: string, plan: ServerPlan): Promise<RunningServer> {
  const port = await freePort();
  const command = {
    run: line.replaceAll('{port}', String(port)),
    cwd: resolve(folder),
    env: environmentFor(port, plan.settings),
  };
  // A command that maps the port may run a container, whose log names a port inside it.
  const server = await launch({ command, shown: line, port, mayMove: !/\{port\}|\bPORT\b/.test(line) }, plan);
  return { ...server, note: `bootlens started ${plan.name} (${server.evidence().command}) at ${server.url}` };
}
