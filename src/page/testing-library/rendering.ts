import { afterMicrotasks, turn } from '../../platform/clock.js';
import { shared } from '../../platform/shared.js';
import { turnWithTimers } from '../../platform/sleeper.js';
import { holdActFlag, isActFlagSet, settleReact, wasActFlagSet } from '../react.js';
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

// Two calls of `act` must not overlap, and each call of `act` or `waitFor` puts React's flag back as it found it.
// So our calls take turns with each other, and with the waits of Testing Library.

type Wrapper = (callback: () => unknown) => Promise<unknown>;

const state = shared('act', () => ({
  /** Settles when the last of our calls has ended. */
  queue: undefined as Promise<unknown> | undefined,
  /** The calls of `waitFor`, `findBy…` and `user-event` that are going on. */
  others: 0,
  wrappers: new WeakSet<Wrapper>(),
}));

/** A framework's library sets its wrapper when it is imported, which may be after us. */
export function followOtherWaits(): void {
  const config: { asyncWrapper: Wrapper } = getConfig();
  if (state.wrappers.has(config.asyncWrapper)) return;
  const { asyncWrapper } = config;
  config.asyncWrapper = (callback) => {
    const release = holdActFlag();
    state.others++;
    const start = (): Promise<unknown> => asyncWrapper(callback);
    const end = (): void => {
      state.others--;
      release();
    };
    try {
      const result = state.queue?.then(start) ?? start();
      void Promise.resolve(result).then(end, end);
      return result;
    } catch (error) {
      end();
      throw error;
    }
  };
  state.wrappers.add(config.asyncWrapper);
}

async function actNow(action: () => unknown): Promise<void> {
  const release = holdActFlag();
  try {
    if (state.others === 0 && !isActFlagSet()) {
      const acting = getConfig().unstable_advanceTimersWrapper(async () => void (await action())) as PromiseLike<void>;
      // React soon checks that its result was awaited, and `await` itself would ask too late.
      await new Promise<void>((resolve, reject) => void acting.then(resolve, reject));
    } else {
      await action();
      await turnWithTimers();
    }
  } finally {
    release();
  }
}

export function act(action: () => unknown): Promise<void> {
  // The turn lets a test whose wait has just ended go on outside of `act`, where its events render at once.
  const result = state.queue?.then(turn).then(() => actNow(action)) ?? actNow(action);
  const leave = (): void => {
    if (state.queue === queue) state.queue = undefined;
  };
  const queue = (state.queue = result.then(leave, leave));
  return result;
}

export function pendingActs(): Promise<unknown> | undefined {
  return state.queue;
}
