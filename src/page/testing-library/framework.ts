import { afterMicrotasks } from '../../platform/clock.js';
import { isActFlagSet, settleReact, wasActFlagSet } from '../react.js';
import { getConfig } from './library.js';

// Each framework's library tells `@testing-library/dom` how to make it render, by setting `eventWrapper`.

const wrapsInReactAct = new WeakMap<object, boolean>();

function isReact(): boolean {
  if (wasActFlagSet()) return true;
  const config = getConfig();
  const { eventWrapper } = config as { eventWrapper: object };
  // Without globals, React's library sets the flag only for as long as its own `act` runs.
  if (!wrapsInReactAct.has(eventWrapper)) config.eventWrapper(() => wrapsInReactAct.set(eventWrapper, isActFlagSet()));
  return wrapsInReactAct.get(eventWrapper) === true;
}

/** Runs `action`, and then Angular's change detection or the effects of Preact and Svelte. React needs `act`. */
export function render(action: () => unknown): void {
  if (isReact()) action();
  else getConfig().eventWrapper(() => void action());
}

/**
 * Ends a wait as the library's own `waitFor` does. Waiting any longer would let the application's next timer
 * change the page before the test's next line.
 */
export function settle(): Promise<void> {
  return isReact() ? settleReact() : afterMicrotasks();
}
