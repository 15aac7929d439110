import { shared } from '../platform/shared.js';
import type { OptionValues } from './readers.js';

/** One layer of defaults for each `configure` call that is in force, so that they can be undone in any order. */
export const layers = shared('defaults', () => new Set<OptionValues>());

/** The value that the latest `configure` call gave to an option. */
export function configured<Name extends keyof OptionValues>(name: Name): OptionValues[Name] {
  let value: OptionValues[Name] | undefined;
  for (const layer of layers) value = layer[name] ?? value;
  return value;
}
