import { variable } from '../platform/builtin.js';
import { wrongValue } from '../report/usage.js';
import { findGlobalExpect } from '../scope/expect-state.js';
import { runner } from '../scope/runner.js';
import { configured, layers } from './layers.js';
import { type OptionValues, readOptions, toScale } from './readers.js';
import type { Defaults } from './types.js';

type Effective = Pick<OptionValues, 'interval' | 'expect'> & {
  [Name in Exclude<keyof Defaults, 'interval' | 'expect' | 'slowdown'>]: NonNullable<OptionValues[Name]>;
};

const NAMES = ['timeout', 'duration', 'interval', 'retryOn', 'fakeTimers', 'timeoutScale', 'slowdown', 'expect'];
const SCALE_VARIABLE = 'EVENTUALLY_TIMEOUT_SCALE';

/**
 * Sets defaults for every later wait, and returns a function that undoes it.
 *
 * @example
 * const undo = configure({ timeout: '10s' });
 */
export function configure(defaults: Defaults): () => void {
  if ((defaults as unknown) === undefined) throw wrongValue('Defaults', 'an object', defaults);
  const layer = readOptions(defaults, NAMES);
  layers.add(layer);
  return () => void layers.delete(layer);
}

export function currentDefaults(): Effective {
  const scale = variable(SCALE_VARIABLE)?.trim();
  const defaults: Effective = {
    timeout: 3000,
    duration: 100,
    retryOn: () => false,
    fakeTimers: 'jump',
    timeoutScale: scale ? toScale(SCALE_VARIABLE, scale) : 1,
  };
  for (const layer of layers) Object.assign(defaults, layer);
  return defaults;
}

/** The `expect` that was configured, or else the runner's. */
export function currentExpect(): ((subject: unknown) => unknown) | undefined {
  return configured('expect') ?? runner.expect ?? findGlobalExpect();
}
