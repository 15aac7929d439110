import { shared } from '../../platform/shared.js';
import { currentTest } from '../../scope/test-scope.js';
import { currentFile, type TimedScope } from '../../scope/timed-scope.js';
import type { AroundHook, SuiteApi, Timed } from './api.js';
import { suitesOf, type Task } from './tasks.js';

// Vitest tells nobody which timeout a hook has, so this file reads it from the notes that Vitest keeps for itself.

const AROUND_TIMEOUT = Symbol.for('VITEST_AROUND_TIMEOUT');

const findScope = (): TimedScope | undefined => currentTest() ?? currentFile();

/** Vitest has started the timeout of a hook or of a test's body, or with `undefined` has stopped one. */
function noteTimeout(timeout: number | undefined): void {
  const test = currentTest();
  const isBody = test && !test.hasBodyEnded && (test.task as Task | undefined)?.result?.hooks?.beforeEach === 'pass';
  if (!timeout) findScope()?.endHook();
  else if (isBody) test.startBody(timeout);
  else findScope()?.startHook(timeout);
}

function onAssigned<T>(prototype: object, name: string, listener: (value: T | undefined) => void): void {
  let value: T | undefined;
  Object.defineProperty(prototype, name, {
    configurable: true,
    get: () => value,
    set: (next: T) => listener((value = next)),
  });
}

/** Vitest notes on its runner each timeout that it starts, and takes the note away when the hook or test ends. */
export function followTimeouts({ prototype }: SuiteApi): void {
  onAssigned(prototype, '_currentTaskTimeout', noteTimeout);

  // Vitest 5 has a deadline instead, and at the end puts back the one before.
  const seen = new WeakSet<object>();
  onAssigned<{ startTime: number; endTime: number }>(prototype, '_deadline', (deadline) => {
    if (!deadline || seen.has(deadline)) return noteTimeout(undefined);
    seen.add(deadline);
    noteTimeout(Math.round(deadline.endTime - deadline.startTime));
  });
}

/**
 * Vitest 3.0 keeps no such notes, but the first timer that it sets for a hook or a body is that timeout.
 * Call this before the file is collected, and call the result after that.
 */
export function followTimers(older: Required<SuiteApi>['older']): (file: Task) => void {
  const next = shared('vitest-timers', () => {
    const key = Object.getOwnPropertySymbols(globalThis).find(
      ({ description }) => description === 'vitest:SAFE_TIMERS',
    );
    const timers = (key ? Reflect.get(globalThis, key) : {}) as { setTimeout: Timed };
    const { setTimeout } = timers;
    timers.setTimeout = (...args) => {
      if (next.isTimeout) noteTimeout(args[1] as number);
      next.isTimeout = false;
      return setTimeout(...args);
    };
    return { isTimeout: false };
  });
  const follow = (timed: Timed): Timed => {
    if (timed.name !== 'runWithTimeout' || String(timed).includes('_currentTaskTimeout')) return timed;
    return async (...args) => {
      next.isTimeout = true;
      try {
        return await timed(...args);
      } finally {
        noteTimeout(undefined);
      }
    };
  };
  return (file) => {
    for (const suite of suitesOf(file)) {
      for (const hooks of Object.values(older.getHooks(suite))) hooks.splice(0, Infinity, ...hooks.map(follow));
      for (const test of suite.tasks ?? []) {
        const body = older.getFn(test);
        if (body) older.setFn(test, follow(body));
      }
    }
  };
}

/** An `aroundEach` or `aroundAll` has its timeout twice: before it runs what it surrounds, and after. */
export function withTimeoutsFollowed(hook: AroundHook): AroundHook {
  const timeout = Number(Reflect.get(hook, AROUND_TIMEOUT));
  const followed: AroundHook = async (run, ...rest) => {
    const scope = findScope();
    scope?.startHook(timeout);
    try {
      await hook(() => (scope?.endHook(), run().finally(() => scope?.startHook(timeout))), ...rest);
    } finally {
      scope?.endHook();
    }
  };
  return Object.assign(followed, hook);
}

/** For our own hooks, whose waits have timeouts of their own. */
export function withoutTimeout<Given>(hook: AroundHook<Given>): AroundHook<Given> {
  return Object.assign(hook, { [AROUND_TIMEOUT]: 0 });
}
