// The rules of IIS's URL Rewrite module.
import { groupBy } from '../../util/lists.js';
import type { Remarks } from '../config/text.js';
import { type Element, elementsAt, isFalse, isTrue } from './xml.js';

export interface Rewrite {
  inbound: Element[];
  outbound: Element[];
  preConditionOf: (rule: Element) => Element | undefined;
}

/** The server variables whose value here is what it would be in production. The host name is not among them. */
const KNOWN_VARIABLE =
  /^([RC]:\d|REQUEST_(FILENAME|URI|METHOD)|(HTTP_)?URL|PATH_INFO|UNENCODED_URL|QUERY_STRING|HTTPS|APPL_PHYSICAL_PATH|DOCUMENT_ROOT|HTTP_ACCEPT(_ENCODING)?|RESPONSE_\w+)$/i;
const ACTIONS = ['rewrite', 'redirect', 'customresponse', 'none'];

export const descendantsOf = (element: Element): Element[] => [element, ...element.children.flatMap(descendantsOf)];

export const patternOf = ({ attributes }: Element): RegExp =>
  new RegExp(attributes.url ?? attributes.pattern ?? '', isFalse(attributes.ignoreCase) ? '' : 'i');

/** What a rule uses that bootlens can't act on. */
function unmodelledIn(rule: Element, isOutbound: boolean, preCondition: Element | undefined): string | undefined {
  const syntax = rule.attributes.patternSyntax;
  if (syntax !== undefined && syntax.toLowerCase() !== 'ecmascript') return `patternSyntax="${syntax}"`;
  const [match] = elementsAt(rule, 'match');
  if (isOutbound && !/^RESPONSE_/i.test(match?.attributes.serverVariable ?? '')) return 'a change to the body';
  if (elementsAt(rule, 'serverVariables').length > 0) return '<serverVariables>';
  const type = elementsAt(rule, 'action')[0]?.attributes.type ?? 'None';
  if (!ACTIONS.includes(type.toLowerCase())) return `the action ${type}`;
  const inputs = [rule, ...(preCondition ? [preCondition] : [])]
    .flatMap(descendantsOf)
    .flatMap(({ name, attributes: { input, url, value } }) => (name === 'match' ? [] : [input, url, value]));
  const unknown = [...inputs.join(' ').matchAll(/\{([^{}]*)[{}]/g)].find(([, name = '']) => !KNOWN_VARIABLE.test(name));
  return unknown && `{${unknown[1]}}`;
}

function hasValidPatterns(rule: Element, remarks: Remarks): boolean {
  return descendantsOf(rule)
    .filter(({ name }) => name === 'match' || name === 'add')
    .every((element) => {
      try {
        return !!patternOf(element);
      } catch {
        remarks.add('rejected', element.place, 'its pattern is no regular expression');
        return false;
      }
    });
}

/** The entries of a collection that no later <clear> or <remove> takes away. */
function entriesLeftIn(collections: Element[], entry: string): Element[] {
  let left: Element[] = [];
  for (const child of collections.flatMap(({ children }) => children)) {
    if (child.name === entry) left.push(child);
    else if (child.name === 'clear') left = [];
    else if (child.name === 'remove')
      left = left.filter(({ attributes }) => attributes.name?.toLowerCase() !== child.attributes.name?.toLowerCase());
  }
  return left;
}

export function readRewrite(sections: Element[], remarks: Remarks): Rewrite {
  const at = (...names: string[]) => sections.flatMap((section) => elementsAt(section, ...names));
  const preConditions = entriesLeftIn(at('outboundRules', 'preConditions'), 'preCondition').filter((each) =>
    hasValidPatterns(each, remarks),
  );
  const preConditionOf = (rule: Element) =>
    preConditions.find(({ attributes }) => attributes.name === rule.attributes.preCondition);
  function rulesIn(list: string): Element[] {
    const rules = entriesLeftIn(at(list), 'rule');
    for (const [, second] of groupBy(rules, ({ attributes }) => attributes.name?.toLowerCase()).values())
      if (second) remarks.add('rejected', second.place, `two rules are named "${second.attributes.name}"`);
    return rules.filter((rule) => {
      if (isFalse(rule.attributes.enabled)) return false;
      const unmodelled = unmodelledIn(rule, list === 'outboundRules', preConditionOf(rule));
      if (unmodelled) remarks.add('not-modelled', rule.place, `the rule "${rule.attributes.name}", for ${unmodelled}`);
      return !unmodelled && hasValidPatterns(rule, remarks);
    });
  }
  return { inbound: rulesIn('rules'), outbound: rulesIn('outboundRules'), preConditionOf };
}

/** What a rule may ask about a request. */
export interface RuleInput {
  variable(name: string): string;
  kindOf(path: string): 'isfile' | 'isdirectory' | undefined;
}

/** If the rule holds for `subject`, gives the function that fills in the {…} of its action. */
export function applyRule(
  rule: Element,
  subject: string,
  input: RuleInput,
  preCondition?: Element,
): ((text: string) => string) | undefined {
  const [match] = elementsAt(rule, 'match');
  const found = match ? patternOf(match).exec(subject) : [subject];
  if (!!found === isTrue(match?.attributes.negate)) return undefined;
  const groups: Record<string, (string | undefined)[] | null> = { R: found, C: null };
  const expand = (text: string) =>
    text.replace(/\{(?:([RC]):(\d)|(\w+))\}/gi, (_, kind: string | undefined, index: string, name: string) =>
      kind ? (groups[kind.toUpperCase()]?.[Number(index)] ?? '') : input.variable(name.toUpperCase()),
    );

  function holds(condition: Element): boolean {
    const { input: text = '', matchType = 'Pattern', negate } = condition.attributes;
    if (matchType.toLowerCase() !== 'pattern')
      return (input.kindOf(expand(text)) === matchType.toLowerCase()) !== isTrue(negate);
    const matched = patternOf(condition).exec(expand(text));
    groups.C = matched ?? groups.C ?? null;
    return !!matched !== isTrue(negate);
  }

  for (const group of [...(preCondition ? [preCondition] : []), ...elementsAt(rule, 'conditions')]) {
    const results = elementsAt(group, 'add').map(holds);
    const needsAny = group.attributes.logicalGrouping?.toLowerCase() === 'matchany' && results.length > 0;
    if (needsAny ? !results.includes(true) : results.includes(false)) return undefined;
  }
  return expand;
}
