import type { Protocol } from 'devtools-protocol';
import { isBoundaryException, isFatalMessage, isRenderException } from '../../dotnet/messages.js';
import { isWebViewException } from '../../dotnet/web-view.js';
import { limits } from '../../model/limits.js';
import type { BrowserIssue, Message } from '../../model/visit.js';
import { clip } from '../../util/format.js';
import type { CdpEvent } from './cdp.js';

function textOf(value: Protocol.Runtime.RemoteObject): string {
  const message = value.preview?.properties.find(({ name }) => name === 'message')?.value;
  if (value.type === 'object' && value.subtype !== 'error' && message) return `${value.className}: ${message}`;
  return value.description ?? String(value.value);
}

/** `wallMs` counts from 1970. */
type Heard = Omit<Message, 'atMs'> & { wallMs: number };

function messageIn(event: CdpEvent): Omit<Heard, 'by'> | undefined {
  switch (event.method) {
    case 'Runtime.consoleAPICalled': {
      const { type, args, stackTrace, timestamp } = event.params;
      if (type !== 'error' && type !== 'warning' && type !== 'assert') return undefined;
      return {
        kind: type === 'warning' ? 'console-warning' : 'console-error',
        text: args.map(textOf).join(' '),
        url: stackTrace?.callFrames[0]?.url || undefined,
        wallMs: timestamp,
      };
    }
    case 'Runtime.exceptionThrown': {
      const { exception, text, url, stackTrace } = event.params.exceptionDetails;
      return {
        kind: 'page-error',
        text: exception ? textOf(exception) : text,
        url: url || stackTrace?.callFrames[0]?.url || undefined,
        wallMs: event.params.timestamp,
      };
    }
    case 'Log.entryAdded': {
      const { level, text, url, timestamp } = event.params.entry;
      if (level !== 'error' && level !== 'warning') return undefined;
      return { kind: level === 'error' ? 'browser-error' : 'console-warning', text, url, wallMs: timestamp };
    }
    default:
      return undefined;
  }
}

function issueOf({ code, details }: Protocol.Audits.InspectorIssue): BrowserIssue {
  const csp = details.contentSecurityPolicyIssueDetails;
  if (csp) {
    const detail = `${csp.violatedDirective}: ${csp.contentSecurityPolicyViolationType}${csp.isReportOnly ? ' (report only)' : ''}`;
    const enforced = !csp.isReportOnly && {
      directive: csp.violatedDirective,
      violation: csp.contentSecurityPolicyViolationType,
      source: csp.sourceCodeLocation?.url || undefined,
    };
    return { code, detail, url: csp.blockedURL || undefined, ...enforced };
  }
  const { corsIssueDetails: cors, blockedByResponseIssueDetails: blocked, mixedContentIssueDetails: mixed } = details;
  if (cors) return { code, detail: cors.corsErrorStatus.corsError, url: cors.request.url };
  if (blocked) return { code, detail: blocked.reason, url: blocked.request.url };
  if (mixed) return { code, detail: mixed.resolutionStatus, url: mixed.insecureURL };
  return { code, detail: details.deprecationIssueDetails?.type ?? details.genericIssueDetails?.errorType ?? '' };
}

/** Console errors, page errors and browser issues: each once, and only so many, since a page may flood. */
export class MessageLog {
  readonly issues: BrowserIssue[] = [];
  private readonly heard: Heard[] = [];
  private readonly seen = new Set<string>();
  private readonly counts = new Map<string, number>();

  /** Returns the message in the event, kept or not. */
  add(event: CdpEvent, by: Message['by']): Message | undefined {
    if (event.method === 'Audits.issueAdded') {
      const issue = issueOf(event.params.issue);
      if (this.admit(issue.code, issue)) this.issues.push(issue);
    }
    const found = messageIn(event);
    if (!found) return undefined;
    const { wallMs, ...message } = { ...found, by, text: clip(found.text, limits.messageLength) };
    const { text, url } = message;
    const decisive =
      isFatalMessage(text, url) || isWebViewException(message) || isRenderException(text) || isBoundaryException(text);
    if (this.admit(decisive ? `decisive ${by}` : message.kind, message)) this.heard.push({ ...message, wallMs });
    return message;
  }

  /** The messages, each with its time since `startMs`, which is in milliseconds since 1970. */
  messages(startMs: number): Message[] {
    return this.heard.map(({ wallMs, ...message }) => ({
      ...message,
      atMs: Number.isFinite(startMs) ? Math.round((wallMs - startMs) * 10) / 10 : undefined,
    }));
  }

  /** Whether to keep a message. Each group has its own limit, so that a flood of one kind can't push out another. */
  private admit(group: string, item: object): boolean {
    const count = this.counts.get(group) ?? 0;
    if (count >= limits.messagesPerVisit) return false;
    const key = JSON.stringify(item);
    if (this.seen.has(key)) return false;
    this.seen.add(key);
    this.counts.set(group, count + 1);
    return true;
  }
}
