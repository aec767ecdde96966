import { exampleLayout } from '../../hosts/config/layout.js';
import { unique } from '../../util/lists.js';
import { changesFor } from './hosts/advice-for-host.js';
import { hosts } from '../../hosts/recognise.js';
import type { Topic } from '../../hosts/config/remedy.js';
import type { Rule } from './rule.js';

export interface HostAdvice {
  topic: Topic;
  host: string;
  how: string;
  snippet?: string;
}

export const topicsOf = (rule: Rule): Topic[] =>
  unique(Object.values(rule.causes).flatMap(({ remedy }) => remedy ?? []));

/** Each host's way to do something, for an example app. */
export const adviceOn = (topic: Topic): HostAdvice[] =>
  Object.values(hosts).flatMap(({ label, remedies: { [topic]: remedy }, cachesByDefault }) => {
    const changes = changesFor(
      topic,
      exampleLayout,
      topic === 'types' ? ['a.wasm'] : cachesByDefault ? [] : ['/css/app.css'],
    );
    return remedy
      ? [{ topic, host: label, how: remedy.how, snippet: remedy.write?.(changes).trimEnd() ?? remedy.snippet }]
      : [];
  });
