import { runnerWork } from '../../platform/clock.js';
import { shared } from '../../platform/shared.js';
import { runner } from '../../scope/runner.js';
import { findCircus } from './circus.js';
import { findEventHandlers, followEvents } from './events.js';
import { followHooks, type Hooks } from './hooks.js';
import { countOwnTimers } from './own-timers.js';
import { tallyForReporter } from './tally.js';

/** What we use of `@jest/globals`. */
export interface JestApi extends Hooks {
  expect: ((value: unknown) => unknown) & { extend(matchers: never): void };
}

/** Adds the matchers and the hooks to the test file that is being loaded, once. */
export function registerWithJest(jest: JestApi, matchers: object): void {
  const state = shared('jest', () => ({ isRegistered: false }));
  if (state.isRegistered) return;
  state.isRegistered = true;
  jest.expect.extend(matchers as never);
  runner.expect = jest.expect;
  // The engine loads later, when a test's own timers could be mistaken for the reporter's.
  runnerWork.countTimers = countOwnTimers;
  const circus = findCircus();
  if (!circus || circus.hasStarted) return;
  tallyForReporter(jest.afterAll);
  const handlers = findEventHandlers();
  if (handlers) followEvents(handlers, circus);
  else followHooks(jest, circus);
}
