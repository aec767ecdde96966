import { parse, type AnyNode, type ObjectExpression } from 'acorn';

function keyOf(property: ObjectExpression['properties'][number]): string | undefined {
  if (property.type !== 'Property' || property.computed) return undefined;
  const { key } = property;
  return key.type === 'Identifier' ? key.name : key.type === 'Literal' ? String(key.value) : undefined;
}

/** The data in a literal. Whatever would need evaluation, such as a bundler's identifier, is left undefined. */
function valueOf(node: AnyNode | null): unknown {
  switch (node?.type) {
    case 'Literal':
      return node.value;
    case 'TemplateLiteral':
      return node.expressions.length === 0 ? node.quasis[0]?.value.cooked : undefined;
    case 'UnaryExpression': {
      // Minifiers write true as !0.
      const operand = valueOf(node.argument);
      if (typeof operand !== 'number') return undefined;
      return node.operator === '!' ? !operand : node.operator === '-' ? -operand : undefined;
    }
    case 'ArrayExpression':
      return node.elements.map(valueOf);
    case 'ObjectExpression':
      return Object.fromEntries(
        node.properties.flatMap((property) => {
          const key = keyOf(property);
          return key !== undefined && property.type === 'Property' ? [[key, valueOf(property.value)]] : [];
        }),
      );
    default:
      return undefined;
  }
}

const isNode = (value: unknown): value is AnyNode => typeof value === 'object' && value !== null && 'type' in value;

/** Every object literal in a script that has all of `keys`. The script is parsed, never run. */
export function objectLiteralsWith(script: string, keys: string[]): unknown[] {
  const found: unknown[] = [];
  const pending: AnyNode[] = [parse(script, { ecmaVersion: 'latest', sourceType: 'module' })];
  for (let node = pending.pop(); node; node = pending.pop()) {
    const names = node.type === 'ObjectExpression' ? node.properties.map(keyOf) : [];
    if (keys.every((key) => names.includes(key))) found.push(valueOf(node));
    else for (const child of Object.values(node).flat()) if (isNode(child)) pending.push(child);
  }
  return found;
}

/** The names that a module exports; none if it does not parse. */
export function exportedNames(script: string): string[] {
  try {
    return parse(script, { ecmaVersion: 'latest', sourceType: 'module' }).body.flatMap((node) => {
      if (node.type !== 'ExportNamedDeclaration') return [];
      const { declaration, specifiers } = node;
      const ids =
        declaration?.type === 'VariableDeclaration' ? declaration.declarations.map(({ id }) => id) : [declaration?.id];
      return [...ids, ...specifiers.map(({ exported }) => exported)].flatMap((id) =>
        id?.type === 'Identifier' ? [id.name] : [],
      );
    });
  } catch {
    return [];
  }
}
