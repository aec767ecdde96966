import { isBoundaryException, isFatalMessage, isRenderException } from '../../dotnet/messages.js';
import { isWebViewException } from '../../dotnet/web-view.js';
import { limits } from '../../model/limits.js';
import type { BrowserIssue, Message } from '../../model/visit.js';
import { clip } from '../../util/format.js';

/** `wallMs` counts from 1970. */
export type Heard = Omit<Message, 'atMs'> & { wallMs: number };

/** Console errors, page errors and browser issues: each once, and only so many, since a page may flood. */
export class MessageStore {
  readonly issues: BrowserIssue[] = [];
  private readonly heard: Heard[] = [];
  private readonly seen = new Set<string>();
  private readonly counts = new Map<string, number>();

  addIssue(issue: BrowserIssue): void {
    if (this.admit(issue.code, issue)) this.issues.push(issue);
  }

  /** Returns the message, kept or not. */
  addMessage(found: Heard): Message {
    const { wallMs, ...message } = { ...found, text: clip(found.text, limits.messageLength) };
    const { text, url } = message;
    const decisive =
      isFatalMessage(text, url) || isWebViewException(message) || isRenderException(text) || isBoundaryException(text);
    if (this.admit(decisive ? `decisive ${message.by}` : message.kind, message))
      this.heard.push({ ...message, wallMs });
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
