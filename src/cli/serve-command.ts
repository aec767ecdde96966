import { once } from 'node:events';
import { serve, type ServeOptions } from '../host/serve.js';

export async function serveCommand(folder: string, options: ServeOptions, signal: AbortSignal): Promise<void> {
  const served = await serve(folder, options);
  console.log(`Serving ${served.root} at ${served.url}`);
  console.error('Press Ctrl-C to stop.');
  if (!signal.aborted) await once(signal, 'abort');
  await served.close();
  process.exitCode = 130;
}
