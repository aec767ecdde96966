import { once } from 'node:events';
import { serve, type ServeOptions } from '../host/serve.js';

export async function serveCommand(folder: string, options: ServeOptions, signal: AbortSignal): Promise<void> {
  const served = await serve(folder, options);
  console.log(`Serving ${served.root} at ${served.url}`);
  if (served.standIn)
    console.error(
      `Its <base href> names ${served.standIn.origin}, so your browser will load the app's files from there. "check" does not.`,
    );
  console.error('Press Ctrl-C to stop.');
  if (!signal.aborted) await once(signal, 'abort');
  await served.close();
  process.exitCode = 130;
}
