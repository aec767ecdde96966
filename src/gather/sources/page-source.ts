import { Readable } from 'node:stream';
import type { Session } from '../session.js';
import { digest } from './digest.js';
import { failedDownload } from './download.js';
import type { FileSource } from './file-source.js';

/** The files of a web view, whose origin exists only for its own page. */
export const pageSource = (page: NonNullable<Session['openPage']>): FileSource => ({
  async fetch(request) {
    const fetched = await page.fetch(request.url, request.isPage);
    if ('error' in fetched) return failedDownload(request, { stage: 'request', text: fetched.error });
    const { status, body } = fetched;
    // The page has decoded the body, so there is no other encoding of it to ask for.
    const { 'content-encoding': _, ...headers } = fetched.headers;
    const answer = { accept: request.accept, status, headers, wireBytes: body.length };
    return { answer, ...(await digest(Readable.from([body]), [], request.algorithms)) };
  },
});
