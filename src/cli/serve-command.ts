import { once } from 'node:events';
import { targetsOf } from '../commands/targets.js';
import { hostFolder, type ServeOptions } from '../hosts/serve.js';
import { webRootOf } from '../hosts/serving/folder.js';
import { MADE_UP_ORIGIN } from '../model/names.js';
import { refuseExtension } from '../subjects/only-sites.js';
import { prepareTarget } from '../subjects/prepare.js';
import { BootlensError } from '../util/errors.js';
import { inertLines } from '../util/printable.js';
import { createProgress } from './console.js';

export async function serveCommand(folder: string, options: ServeOptions, signal: AbortSignal): Promise<void> {
  const { port, ...shared } = options;
  const [target] = targetsOf(folder, shared);
  if (!('folder' in target)) throw new BootlensError('serve takes a published folder or a project, and no URL.');
  // A chosen port is one for bootlens's own server, so a hosted app is then served as files.
  const hasPage = port !== undefined && (await webRootOf(target.folder).catch(() => undefined));
  const settings = hasPage ? { host: 'recommended' as const, ...target.settings } : target.settings;
  const progress = createProgress();
  const onNote = (note: string) => console.error(inertLines(note));
  const controls = { signal, onProgress: progress.show, onNote };
  const prepared = await prepareTarget({ ...target, settings }, controls).finally(progress.clear);
  try {
    if ('folder' in prepared) await refuseExtension(prepared.folder);
    const { served, notes = [], hosting } = 'folder' in prepared ? await hostFolder(prepared.folder, options) : {};
    const remarks = hosting?.remarks.map(
      ({ file, line, kind, text }) => `${file}, line ${line}, is ${kind.replace('-', ' ')}: ${text}.`,
    );
    for (const note of [...notes, ...(remarks ?? [])]) onNote(note);
    const failure = prepared.server?.().failure;
    if (failure) console.error(inertLines(`The server ${failure.text}`));
    console.log(`Serving ${served?.root ?? folder} at ${'url' in prepared ? prepared.url : served?.url}`);
    if (!served && port !== undefined)
      console.error('The app was started on a free port: --port holds only for files.');
    if (served?.standIn && served.standIn.origin !== MADE_UP_ORIGIN)
      console.error(
        `Its <base href> names ${served.standIn.origin}, so your browser will load the app's files from there. "check" does not.`,
      );
    console.error('Press Ctrl-C to stop.');
    if (!signal.aborted) await once(signal, 'abort');
    await served?.close();
  } finally {
    await prepared.close();
  }
  process.exitCode = 130;
}
