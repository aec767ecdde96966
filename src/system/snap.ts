import { readFile, realpath, stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import { basename, join } from 'node:path';

const LONGEST_WRAPPER = 20_000;

/** A snap's command is a link to "snap" itself. Ubuntu's /usr/bin/firefox is a script that starts such a command. */
async function snapNameOf(program: string): Promise<string | undefined> {
  if (basename(await realpath(program)) === 'snap') return basename(program).split('.')[0];
  if ((await stat(program)).size > LONGEST_WRAPPER) return undefined;
  return /^\s*exec\s+\S*\/snap\/bin\/([\w-]+)/m.exec(await readFile(program, 'latin1'))?.[1];
}

/** A snap has a temporary folder of its own. If the program is one, this gives a folder that both it and we can see. */
export async function folderSharedWithSnap(program: string): Promise<string | undefined> {
  const name = process.platform === 'linux' ? await snapNameOf(program).catch(() => undefined) : undefined;
  return name && join(homedir(), 'snap', name, 'common');
}
