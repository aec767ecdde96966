/** bootlens could not do its job. The message is written for the user; the CLI prints it and exits with 2. */
export class BootlensError extends Error {
  override name = 'BootlensError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

export const isCertificateError = (error: unknown): boolean => /CERT|certificate/i.test(messageOf(error));

/** One target can't be checked. Others in the same run still can. */
export class TargetError extends BootlensError {}

export const unreachable = (url: string, reason: string | undefined): TargetError =>
  new TargetError(
    `Can't reach ${url} (${reason}).${isCertificateError(reason) ? ' For a development certificate, add --insecure.' : ''}`,
  );
