import { BootlensError } from '../../util/errors.js';
import { loginIn } from '../../util/url.js';
import type { SessionSetup } from '../session.js';

export const notInFirefox = (what: string): BootlensError =>
  new BootlensError(
    `${what} does not work with Firefox, in which bootlens only checks sites. Leave out --browser, to use Chrome or Edge.`,
  );

/** Throws if the setup needs something that only Chromium offers. */
export function assertFirefoxCan({ command, settings, access, extensionFolder }: SessionSetup): void {
  const { proxies, standIn } = access;
  const [needed] = [
    command !== 'check' && `"${command}"`,
    extensionFolder !== undefined && 'An extension',
    !!settings.journey && 'A journey',
    !!settings.lighthouse && '--lighthouse',
    Object.keys(settings.resolve ?? {}).length > 0 && '"resolve"',
    !!standIn && 'A folder whose <base href> names a host, or depends on one,',
    [proxies.http, proxies.https].some((proxy) => proxy && loginIn(new URL(proxy))) && 'A proxy with a password',
  ].filter((what) => what !== false);
  if (needed) throw notInFirefox(needed);
}
