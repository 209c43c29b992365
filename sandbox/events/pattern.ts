/** An EventBridge pattern, which is also the language of Lambda's event filters. */
export interface Pattern {
  [field: string]: Pattern | unknown[];
}

const COMPARISONS: Record<string, (value: number, bound: number) => boolean> = {
  '<': (value, bound) => value < bound,
  '<=': (value, bound) => value <= bound,
  '=': (value, bound) => value === bound,
  '>=': (value, bound) => value >= bound,
  '>': (value, bound) => value > bound,
};

export function matches(pattern: Pattern, event: unknown): boolean {
  if (Array.isArray(event)) return event.some((element) => matches(pattern, element));
  return Object.entries(pattern).every(([field, expected]) => {
    if (field === '$or') return (expected as Pattern[]).some((each) => matches(each, event));
    const value = isObject(event) ? event[field] : undefined;
    if (!Array.isArray(expected)) return matches(expected, value);
    return expected.some((rule) => [value].flat().some((each) => satisfies(rule, each)));
  });
}

function satisfies(rule: unknown, value: unknown): boolean {
  if (!isObject(rule)) return rule === value;
  const [operator, operand] = Object.entries(rule)[0] ?? [];
  switch (operator) {
    case 'exists':
      // Only a leaf counts as existing.
      return operand === (value !== undefined && !isObject(value));
    case 'prefix':
      return typeof value === 'string' && value.startsWith(String(operand));
    case 'suffix':
      return typeof value === 'string' && value.endsWith(String(operand));
    case 'anything-but':
      return value !== undefined && ![operand].flat().some((each) => satisfies(each, value));
    case 'numeric':
      return typeof value === 'number' && isWithin(value, operand as unknown[]);
    default:
      throw new Error(`The sandbox does not implement the pattern operator ${operator}.`);
  }
}

function isWithin(value: number, [operator, bound, ...rest]: unknown[]): boolean {
  if (operator === undefined) return true;
  return Boolean(COMPARISONS[String(operator)]?.(value, Number(bound))) && isWithin(value, rest);
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}
