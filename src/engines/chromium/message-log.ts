import type { Protocol } from 'devtools-protocol';
import type { BrowserIssue, Message } from '../../model/visit.js';
import { GATE_FRAME } from '../../gather/probe/flood-gate.js';
import { MessageStore, type Heard } from '../../gather/recording/message-store.js';
import type { CdpEvent } from './cdp.js';

function textOf(value: Protocol.Runtime.RemoteObject): string {
  const message = value.preview?.properties.find(({ name }) => name === 'message')?.value;
  if (value.type === 'object' && value.subtype !== 'error' && message) return `${value.className}: ${message}`;
  return value.description ?? String(value.value);
}

function messageIn(event: CdpEvent): Omit<Heard, 'by'> | undefined {
  switch (event.method) {
    case 'Runtime.consoleAPICalled': {
      const { type, args, stackTrace, timestamp } = event.params;
      if (type !== 'error' && type !== 'warning' && type !== 'assert') return undefined;
      return {
        kind: type === 'warning' ? 'console-warning' : 'console-error',
        text: args.map(textOf).join(' '),
        url: stackTrace?.callFrames.find(({ functionName }) => functionName !== GATE_FRAME)?.url || undefined,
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

/** The messages and issues among DevTools events. */
export class MessageLog extends MessageStore {
  /** Returns the message in the event, kept or not. */
  add(event: CdpEvent, by: Message['by']): Message | undefined {
    if (event.method === 'Audits.issueAdded') this.addIssue(issueOf(event.params.issue));
    const found = messageIn(event);
    return found && this.addMessage({ ...found, by });
  }
}
