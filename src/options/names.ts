import { hasMethod, isObject, isThenable, kindOf } from '../platform/kinds.js';
import { misuse, wrongValue } from '../report/usage.js';

/** How many letters of `a` and `b` are not in the longest sequence that they share. */
function distance(a: string, b: string): number {
  const shared = Array<number>(b.length + 1).fill(0);
  for (const letter of a) {
    let diagonal = 0;
    for (let i = 1; i <= b.length; i++) {
      const above = shared[i] ?? 0;
      shared[i] = letter === b[i - 1] ? diagonal + 1 : Math.max(above, shared[i - 1] ?? 0);
      diagonal = above;
    }
  }
  return a.length + b.length - 2 * (shared[b.length] ?? 0);
}

function refuse(name: string, accepted: readonly string[], known: readonly string[]): Error {
  const list = `The options here are ${accepted.join(', ')}.`;
  const instead = name === 'timeout' && accepted.includes('duration') ? 'Did you mean "duration"? ' : '';
  if (known.includes(name)) return misuse(`Option "${name}" does not apply here. ${instead}${list}`);
  const meant = accepted.find((other) => distance(name.toLowerCase(), other.toLowerCase()) <= 2);
  return misuse(`Unknown option "${name}". ${meant ? `Did you mean "${meant}"? ` : ''}${list}`);
}

/** Returns `options` as a record, if it has only `accepted` names. `known` names apply elsewhere. */
export function checkOptionNames(
  options: unknown,
  accepted: readonly string[],
  known: readonly string[] = [],
): Record<string, unknown> {
  if (options === undefined) return {};
  if (!isObject(options) || kindOf(options) !== 'Object' || isThenable(options)) {
    throw wrongValue('Options', `an object such as { ${accepted[0] ?? ''}: … }`, options);
  }
  if (hasMethod(options, 'asymmetricMatch')) {
    throw misuse(
      'A pattern was given where the options go. To wait for a value that matches it, use waitForValue(probe, pattern).',
    );
  }
  for (const name of Object.keys(options)) {
    if (accepted.includes(name) || (known.includes(name) && options[name] === undefined)) continue;
    throw refuse(name, accepted, known);
  }
  return options;
}
