// Apps that no web server delivers: those in a web view, and browser extensions.
import { z } from 'zod';

export const webViewOptions = {
  attach: z
    .string()
    .trim()
    .min(1)
    .optional()
    .describe('The debugging address of a running Hybrid app, such as "localhost:9222"'),
  app: z.string().trim().min(1).optional().describe('A WebView2 app to start, check and end'),
  page: z.string().min(1).optional().describe("Text in the address, title or id of the web view's page"),
  reload: z.boolean().optional().describe('False: judge the web view as it is, and do not reload it'),
};

export const webViewSchema = z.object({
  /** The debugging address, or the program that bootlens started. */
  location: z.string(),
  /** False with --no-reload: the cold visit is then only a look at the page as it was. */
  reloaded: z.boolean(),
});

export const extensionSchema = z.object({
  /** What the page is to the extension: "popup", "options", "side panel", "newtab"… */
  role: z.string(),
  /** The manifest's policy for pages, if it states one. */
  policy: z.string().optional(),
  /** Why the browser did not load the extension, in its own words. */
  refusal: z.string().optional(),
  /** Set on the first page alone. */
  worker: z.object({ url: z.string(), errors: z.array(z.string()) }).optional(),
});

/** An unpacked extension, as its manifest describes it. */
export interface Extension {
  folder: string;
  policy: string | undefined;
  /** The paths of its pages, below its root. */
  pages: { role: string; path: string }[];
  worker: string | undefined;
}
