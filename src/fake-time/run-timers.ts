import { finishRendering } from '../page/rendering.js';
import { runner } from '../scope/runner.js';
import { turn } from '../time/sleeper.js';
import { findSinonClock } from './fake-clock.js';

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
