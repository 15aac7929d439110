import { builtin, variable } from '../../platform/builtin.js';
import { runnerWork } from '../../platform/clock.js';
import { shared } from '../../platform/shared.js';
import { addToTally, emptyTally, TALLY } from '../../report/tally.js';
import { runner } from '../../scope/runner.js';
import { countOwnTimers, findCircus } from './circus.js';
import { findEventHandlers, followEvents } from './events.js';
import { followHooks, type Hooks } from './hooks.js';

/** Jest has no way from a test to a reporter, so the reporter names a folder in which each file leaves its tally. */
function tallyForReporter(afterAll: (hook: () => void) => void): void {
  const folder = variable(TALLY);
  if (!folder) return;
  const path = `${folder}/${builtin('node:crypto')?.randomUUID()}.json`;
  const tally = emptyTally();
  let hasEnded = false;
  const save = (): void => {
    if (hasEnded && tally.waits > 0) builtin('node:fs')?.writeFileSync(path, JSON.stringify(tally));
  };
  // The user's own `afterAll` hooks run after ours, and may wait too.
  runner.onWaitEnd = (wait) => (addToTally(tally, wait), save());
  afterAll(() => ((hasEnded = true), save()));
}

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
