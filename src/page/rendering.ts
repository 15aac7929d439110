import { shared } from '../platform/shared.js';
import { runner } from '../scope/runner.js';
import { turn, turnWithTimers } from '../time/sleeper.js';
import { isActFlagHeld } from './react.js';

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
