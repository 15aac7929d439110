import { builtin, variable } from '../../platform/builtin.js';
import { CHECKED_TIMEOUT, SLOWDOWN, time } from '../../platform/clock.js';
import { shared } from '../../platform/shared.js';
import { watchTimers } from '../../platform/timers.js';
import { runner } from '../../scope/runner.js';
import { startFile } from '../../scope/timed-scope.js';
import { addToTally, emptyTally, TALLY } from '../tally.js';
import { endFile, findCircus } from './circus.js';
import { findEventHandlers, followEvents } from './events.js';
import { addSlowdownNotes } from './finish.js';
import { followHooks, type Hooks } from './hooks.js';

/**
 * Jest has no way from a test to a reporter, so the reporter names a folder in which each file leaves its tally.
 * Returns the function that does so. Call it after every `afterAll`, when the file's mocks of `fs` are gone.
 */
function tallyForReporter(): (() => void) | undefined {
  const folder = variable(TALLY);
  if (!folder) return undefined;
  const path = `${folder}/${builtin('node:crypto')?.randomUUID()}.json`;
  const write = builtin('node:fs')?.writeFileSync;
  const tally = emptyTally();
  runner.onWaitEnd = (wait) => addToTally(tally, wait);
  return () => tally.waits > 0 && write?.(path, JSON.stringify(tally));
}

/** What we use of `@jest/globals`. */
export interface JestApi extends Hooks {
  expect: ((value: unknown) => unknown) & {
    extend(matchers: never): void;
    getState(): { testPath?: string | undefined };
  };
}

/** Adds the matchers and the hooks to the test file that is being loaded, once. */
export function registerWithJest(jest: JestApi, matchers: object): void {
  if (!jest.expect) {
    throw new Error('In Jest, list "expect-eventually/setup" in setupFilesAfterEnv, not in setupFiles.');
  }
  const state = shared('jest', () => ({ isRegistered: false }));
  if (state.isRegistered) return;
  state.isRegistered = true;
  jest.expect.extend(matchers as never);
  runner.expect = jest.expect;
  watchTimers();
  const circus = findCircus();
  if (!circus || circus.hasStarted) return;
  const saveTally = tallyForReporter();
  const file = startFile();
  const onEnd = async (): Promise<void> => {
    circus.unhandledErrors.push(...(await file.finish(false)));
    endFile(file, circus);
    addSlowdownNotes(jest.expect.getState().testPath);
    saveTally?.();
  };
  if (variable(SLOWDOWN)) jest.beforeAll(() => time.slowdown?.checkRunner(), CHECKED_TIMEOUT);
  const handlers = findEventHandlers();
  if (handlers) followEvents(handlers, circus, file, onEnd);
  else followHooks(jest, circus, file, onEnd);
}
