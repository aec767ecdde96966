import { statSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { runSchema, SCHEMA_VERSION, type Run } from '../model/run.js';
import { BootlensError } from '../util/errors.js';
import { validate } from '../util/validate.js';
import { readJsonFile } from '../system/json-file.js';
import { existingPath } from '../system/paths.js';

/** The run.json that a path means: the file itself, or the one in a report folder. */
export function savedRunAt(text: string): string | undefined {
  const path = existingPath(text);
  if (!path) return /\.json$/i.test(text) && !/^https?:/i.test(text) ? text : undefined;
  return statSync(path).isFile() ? (/\.json$/i.test(path) ? path : undefined) : existingPath(join(path, 'run.json'));
}

/** Refuses what a later bootlens wrote, rather than misread it. */
export function assertReadableVersion(value: unknown, source: string): void {
  const version = z.object({ schemaVersion: z.number() }).safeParse(value).data?.schemaVersion;
  if (version !== undefined && version > SCHEMA_VERSION) {
    throw new BootlensError(
      `${source} has schema version ${version}, and this bootlens reads up to ${SCHEMA_VERSION}. Update bootlens.`,
    );
  }
}

/** Opens a saved run.json, or the one in a report folder. */
export function readRun(path: string): Run {
  const file = savedRunAt(path) ?? path;
  const value = readJsonFile(file, 'run');
  assertReadableVersion(value, file);
  return validate(runSchema, value, `${file} is no bootlens run:`);
}
