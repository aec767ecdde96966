import { pageKeyOf } from '../../model/evidence/links.js';
import type { VisitResult } from '../session.js';

/** A page that has been read, and the links on it. */
export interface LinkingPage {
  url: string;
  links: string[];
}

export interface LinkWalk {
  from: LinkingPage[];
  /** The addresses that have been opened already. */
  seen: string[];
  /** Picks the links that may be opened. */
  choose: (links: string[]) => string[];
  /** Asked before each link, with the number of those opened so far. */
  isEnough: (opened: number) => boolean;
  /** Opens one link. The links of the page that it gives are followed too. */
  open: (url: string, linkedFrom: string) => Promise<LinkingPage | undefined>;
}

/** Follows links breadth first, each page once. Gives the number of links that were left unopened. */
export async function followLinks({ from, seen, choose, isEnough, open }: LinkWalk): Promise<number> {
  const linksOf = (page: LinkingPage) => choose(page.links).map((url) => ({ url, linkedFrom: page.url }));
  const known = new Set(seen.map(pageKeyOf));
  const queue = from.flatMap(linksOf);
  let [opened, left] = [0, 0];
  for (const { url, linkedFrom } of queue) {
    if (known.size === known.add(pageKeyOf(url)).size) continue;
    if (isEnough(opened)) {
      left++;
      continue;
    }
    opened++;
    const page = await open(url, linkedFrom);
    if (page) queue.push(...linksOf(page));
  }
  return left;
}

export const linkingPageOf = ({ visit, links = [] }: VisitResult): LinkingPage => ({ url: visit.finalUrl, links });
