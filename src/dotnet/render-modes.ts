import { unique } from '../model/lists.js';
import { renderModeSchema, type RenderMode } from '../model/site.js';

/** Those of the interactive components in a page as served. The loader rewrites the markers, so the DOM does not tell. */
export const renderModesIn = (html: string): RenderMode[] =>
  unique(
    [...html.matchAll(/<!--\s*Blazor:\s*\{[^>]{0,400}?"type"\s*:\s*"(\w+)"/g)].flatMap(
      ([, type]) => renderModeSchema.safeParse(type).data ?? [],
    ),
  );
