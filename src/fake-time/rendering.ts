import { isActFlagHeld } from '../page/react.js';
import { turn } from '../platform/clock.js';
import { shared } from '../platform/shared.js';
import { turnWithTimers } from '../platform/sleeper.js';
import { runner } from '../scope/runner.js';
import { findSinonClock } from './fake-clock.js';

/** `next` is a chance to render that has yet to start, and so serves all who ask. */
const state = shared<{ next?: Promise<void> | undefined }>('rendering', () => ({}));

/** Resolves when the user interface, if there is one, has rendered what it has been told so far. */
export function finishRendering(): Promise<void> | undefined {
  // React schedules its work on whichever of immediates, messages and timers the platform has.
  const page = runner.findPage?.();
  if (!page) return isActFlagHeld() ? turnWithTimers() : undefined;
  return (state.next ??= page.act(async () => {
    await Promise.resolve();
    state.next = undefined;
    await page.settle();
    await turn();
  }));
}

/** Runs fake timers, and lets the user interface render what they did. */
export function runTimers(run: () => unknown, isSettled = true): Promise<void> | undefined {
  const page = runner.findPage?.();
  if (!page) {
    run();
    return finishRendering();
  }
  return page.act(async () => {
    page.render(run);
    await Promise.resolve();
    // React's `act` queues microtasks of its own. Faked and left for another `act`, they would never end.
    findSinonClock()?.runMicrotasks();
    // Updates that came outside of `act` are on the framework's real schedule.
    if (!isSettled) await page.settle();
    // An `act` that ended in the middle of a chain of promises would split updates that belong together.
    await turn();
  });
}
