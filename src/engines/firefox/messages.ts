// Firefox's console lines and policy violations, in the form that evidence has for every engine.
import type { BrowserIssue, Message } from '../../model/visit.js';
import { isHttp } from '../../util/url.js';
import type { Heard } from '../../gather/recording/message-store.js';
import type { LogEvent } from './events.js';

/** How a request ends whose answer can't be used as the script or style that was asked for. */
export const WRONG_TYPE = 'NS_ERROR_CORRUPTED_CONTENT';

export interface CorsRefusal {
  url: string;
  code: string;
  detail: string | undefined;
}

const CORS_CODES: [RegExp, string][] = [
  [/‘Access-Control-Allow-Origin’ missing/, 'MissingAllowOriginHeader'],
  [/‘Access-Control-Allow-Origin’ does not match ‘(.*?)’/, 'AllowOriginMismatch'],
  [/Multiple CORS header/, 'MultipleAllowOriginValues'],
  [/Credential is not supported/, 'WildcardOriginNotAllowed'],
  [/‘Access-Control-Allow-Credentials’/, 'InvalidAllowCredentials'],
  [/header ‘(.*?)’ is not allowed/, 'HeaderDisallowedByPreflightResponse'],
  [/Did not find method/, 'MethodDisallowedByPreflightResponse'],
  [/preflight response did not succeed/, 'PreflightInvalidStatus'],
];

/** Firefox also blames CORS for a request that got no answer at all. That is no refusal. */
export function corsRefusalIn(text: string): CorsRefusal | undefined {
  const [, url, reason = ''] =
    /^Cross-Origin Request Blocked: .*? resource at ‘?(\S+?)’?\. \(Reason: (.*)/.exec(text) ?? [];
  const [pattern, code] = CORS_CODES.find(([each]) => each.test(reason)) ?? [];
  return url && code ? { url, code, detail: pattern?.exec(reason)?.[1] } : undefined;
}

export function heardIn({ type, level, text, timestamp, stackTrace }: LogEvent['params'], by: Message['by']): Heard {
  const thrownIn = stackTrace?.callFrames[0]?.url;
  // An uncaught error and the browser's own complaint are of one type, and only the first begins with an error's name.
  const isThrown = !!thrownIn || /^(uncaught exception|\w*(Error|Exception|Status))\b/i.test(text);
  const kind =
    level === 'warn'
      ? 'console-warning'
      : type === 'console'
        ? 'console-error'
        : isThrown
          ? 'page-error'
          : 'browser-error';
  return { kind, text, by, url: thrownIn || /“(https?:\S+?)”/.exec(text)?.[1], wallMs: timestamp };
}

const VIOLATIONS: Record<string, string | undefined> = {
  inline: 'kInlineViolation',
  eval: 'kEvalViolation',
  'wasm-eval': 'kWasmEvalViolation',
};

export function violationIssue(blocked: string, directive: string, source: string): BrowserIssue {
  const violation = VIOLATIONS[blocked] ?? (isHttp(blocked) ? 'kURLViolation' : blocked);
  return {
    code: 'ContentSecurityPolicyIssue',
    detail: `${directive}: ${violation}`,
    url: isHttp(blocked) ? blocked : undefined,
    directive,
    violation,
    source: source || undefined,
  };
}
