import { createReadStream } from 'node:fs';
import { fileIn } from '../../hosts/serving/folder.js';
import { pathBelow } from '../../util/url.js';
import { digest } from './digest.js';
import type { FileSource } from './file-source.js';

/** The files of a published folder, under the URLs that they have on a site whose base is `baseUrl`. */
export function folderSource(root: string, baseUrl: string): FileSource {
  return {
    async fetch({ url, accept, algorithms }) {
      const file = await fileIn(root, pathBelow(baseUrl, url) ?? '');
      const answer = { accept, status: file ? 200 : 404, headers: {}, wireBytes: file?.size ?? 0 };
      if (!file) return { answer, bytes: Buffer.alloc(0), size: 0, hashes: [] };
      return { answer, ...(await digest(createReadStream(file.path), [], algorithms)) };
    },
  };
}
