import { z } from 'zod';
import { NOT_FOUND_WORDS } from '../../dotnet/routes.js';
import { HARMFUL_WORDS } from '../../evidence/links.js';
import { screenSchema } from '../../model/visit.js';
import { attempt } from '../../util/wait.js';
import type { Evaluate } from './evaluate.js';

const readingSchema = screenSchema.extend({ links: z.array(z.string()) });
export type ScreenReading = z.infer<typeof readingSchema>;

/** Runs in the page. */
function look(notFoundWords: RegExp, harmfulWords: RegExp): ScreenReading {
  const isVisible = (element: Element) => element.checkVisibility({ visibilityProperty: true, opacityProperty: true });
  // Blazor shows its bar through an inline style. Without one, the bar is visible only because a style sheet is missing.
  const bar = document.getElementById('blazor-error-ui');
  const lines = (document.body as HTMLElement | null)?.innerText.split('\n', 500) ?? [];
  return {
    errorBar: !!bar && bar.style.display === 'block' && isVisible(bar),
    errorBoundary: [...document.getElementsByClassName('blazor-error-boundary')].some(isVisible),
    notFound: lines.findLast((line) => line.length < 120 && notFoundWords.test(line))?.trim(),
    links: [...document.links]
      .filter((link) => !link.hasAttribute('download') && !harmfulWords.test(link.textContent))
      .slice(0, 1000)
      .map(({ href }) => href),
  };
}

/** What the page shows now. Undefined if it does not answer. */
export async function readScreen(evaluate: Evaluate): Promise<ScreenReading | undefined> {
  const expression = `(${look.toString()})(${String(NOT_FOUND_WORDS)}, ${String(HARMFUL_WORDS)})`;
  return readingSchema.safeParse(await attempt(5000, evaluate(expression))).data;
}
