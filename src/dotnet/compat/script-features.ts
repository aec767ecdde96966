import { type AnyNode, parse } from 'acorn';
import { ancestor } from 'acorn-walk';
import { featureSchema, type Feature } from '../../model/browsers.js';

const isFunction = ({ type }: AnyNode): boolean => type.includes('Function');

function parsed(script: string): AnyNode | undefined {
  for (const sourceType of ['module', 'script'] as const) {
    try {
      return parse(script, { ecmaVersion: 'latest', sourceType });
    } catch {
      // A classic script may hold what a module may not, and the other way round.
    }
  }
  return undefined;
}

/** The newer syntax in a script. A browser that lacks any of it runs none of the script. Undefined if it does not parse. */
export function scriptFeaturesOf(script: string): Feature[] | undefined {
  const tree = parsed(script);
  if (!tree) return undefined;
  const found = new Set<Feature | false>();
  const note = (feature: Feature | false) => void found.add(feature);
  try {
    ancestor(tree, {
      ImportExpression: () => note('dynamic-import'),
      MetaProperty: ({ meta }) => note(meta.name === 'import' && 'import-meta'),
      ChainExpression: () => note('optional-chaining'),
      LogicalExpression: ({ operator }) => note(operator === '??' && 'nullish-coalescing'),
      AssignmentExpression: ({ operator }) => note(['??=', '||=', '&&='].includes(operator) && 'logical-assignment'),
      StaticBlock: () => note('static-blocks'),
      MethodDefinition: ({ key }) => note(key.type === 'PrivateIdentifier' && 'private-methods'),
      AwaitExpression: (_, __, outer) => note(!outer.some(isFunction) && 'top-level-await'),
      Literal: ({ bigint, regex }) =>
        note(bigint !== undefined ? 'bigint' : /(?<!\\)\(\?<[=!]/.test(regex?.pattern ?? '') && 'lookbehind'),
      PropertyDefinition(field) {
        note(field.static ? 'static-fields' : 'class-fields');
        note(field.key.type === 'PrivateIdentifier' && 'private-fields');
      },
    });
  } catch (error) {
    // The script is nested deeper than the stack allows.
    if (error instanceof RangeError) return undefined;
    throw error;
  }
  return featureSchema.options.filter((feature) => found.has(feature));
}
