import { judgementSchema } from '../../model/custom-rule.js';
import type { Policy } from '../../model/options.js';
import { didYouMean } from '../../util/did-you-mean.js';
import { BootlensError } from '../../util/errors.js';
import { validate } from '../../util/validate.js';
import { rules } from './index.js';
import type { Rule } from './rule.js';

/** The built-in rules, and the user's own, whose results are checked like any outside data. */
export const rulesUnder = ({ customRules = [] }: Policy): Rule[] => [
  ...rules,
  ...customRules.map((rule): Rule => ({
    ...rule,
    needs: {},
    judge: (site) => validate(judgementSchema, rule.judge(site), 'its result at'),
  })),
];

/** Throws on an unknown rule id in the config, which would otherwise silently change nothing. */
export function assertKnownRules(policy: Policy): void {
  const known = rulesUnder(policy).map(({ id }) => id);
  const twice = known.find((id, index) => known.indexOf(id) < index);
  if (twice) throw new BootlensError(`customRules: there is a rule ${twice} already.`);
  const named = [
    ...Object.keys(policy.rules ?? {}),
    ...(policy.ignore ?? []).flatMap((entry) => (typeof entry === 'string' ? [] : (entry.rules ?? []))),
  ];
  const unknown = named.find((id) => !known.includes(id));
  if (unknown !== undefined)
    throw new BootlensError(`rules.${unknown}: there is no such rule.${didYouMean(unknown, known)}`);
}
