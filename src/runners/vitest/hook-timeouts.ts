import type { TimedScope } from '../../scope/timed-scope.js';
import type { AroundHook } from './api.js';

// Vitest tells nobody which timeout a hook has, so this file reads it from the notes that Vitest keeps for itself.

const AROUND_TIMEOUT = Symbol.for('VITEST_AROUND_TIMEOUT');

type FindScope = () => TimedScope | undefined;

function onAssigned<T>(prototype: object, name: string, listener: (value: T | undefined) => void): void {
  let value: T | undefined;
  Object.defineProperty(prototype, name, {
    configurable: true,
    get: () => value,
    set: (next: T) => listener((value = next)),
  });
}

/** Vitest notes on its runner each timeout that it starts, and takes the note away when the hook or test ends. */
export function followTimeouts({ prototype }: { prototype: object }, findScope: FindScope): void {
  const note = (timeout: number | undefined): void =>
    timeout ? findScope()?.startHook(timeout) : findScope()?.endHook();
  onAssigned(prototype, '_currentTaskTimeout', note);

  // Vitest 5 has a deadline instead, and at the end puts back the one before.
  const seen = new WeakSet<object>();
  onAssigned<{ startTime: number; endTime: number }>(prototype, '_deadline', (deadline) => {
    if (!deadline || seen.has(deadline)) return note(undefined);
    seen.add(deadline);
    note(Math.round(deadline.endTime - deadline.startTime));
  });
}

/** An `aroundEach` or `aroundAll` has its timeout twice: before it runs what it surrounds, and after. */
export function withTimeoutsFollowed(hook: AroundHook, findScope: FindScope): AroundHook {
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
