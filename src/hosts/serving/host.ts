import Negotiator from 'negotiator';
import type { IncomingHttpHeaders, OutgoingHttpHeaders } from 'node:http';
import type { FileOnDisk } from './folder.js';

export interface HostRequest {
  method: string;
  /** Decoded, from the root of the origin, and without the query. */
  path: string;
  /** The query with its question mark, or nothing. */
  query: string;
  headers: IncomingHttpHeaders;
  /** The roles of a visitor who is signed in. Without them, the host picks those that the app's page needs. */
  roles?: string[];
}

/** A file, a redirect or a bare status. */
export interface HostAnswer {
  status: number;
  /** The response headers, with lower-case names. */
  headers: OutgoingHttpHeaders;
  file?: FileOnDisk;
  /** Compress the file as it is sent. */
  gzip?: boolean;
  /** The body of an answer without a file. */
  text?: string | Buffer;
}

/** How a web host treats a folder. It only decides, and `handlerFor` does the sending. */
export type Host = (request: HostRequest) => Promise<HostAnswer>;

export const accepts = ({ headers }: HostRequest, encoding: string): boolean =>
  new Negotiator({ headers }).encoding([encoding]) !== undefined;
