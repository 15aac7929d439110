import type { AsyncLocalStorage } from 'node:async_hooks';
import { builtin } from '../platform/builtin.js';
import { shared } from '../platform/shared.js';
import { Owner } from './owner.js';

interface State {
  /** Holds a function: Node puts the store on every promise, where a runner's diff would print it all. */
  storage: AsyncLocalStorage<() => AttemptScope | undefined> | undefined;
  /** Without async context (in a browser) only an attempt's synchronous part is known. */
  synchronous: AttemptScope | undefined;
  /** After an `await`, code in a browser may be part of any attempt that has not ended. These are the candidates. */
  open: AttemptScope[];
  users: number;
}

const state = shared<State>('attempts', () => {
  const hooks = builtin('node:async_hooks');
  return { storage: hooks && new hooks.AsyncLocalStorage(), synchronous: undefined, open: [], users: 0 };
});

/** Keeps async context on until the result is called. It slows all promises, so it is off between waits. */
export function holdAsyncContext(): () => void {
  state.users++;
  return () => {
    if (--state.users === 0) state.storage?.disable();
  };
}

function within<T>(scope: AttemptScope | undefined, action: () => T): T {
  if (state.storage) return state.storage.run(() => scope, action);
  const outer = state.synchronous;
  state.synchronous = scope;
  try {
    return action();
  } finally {
    state.synchronous = outer;
  }
}

/** The attempt that the running code is part of. Work that an attempt left behind is part of none. */
export function currentAttempt(): AttemptScope | undefined {
  let scope = state.storage ? state.storage.getStore()?.() : state.synchronous;
  while (scope?.hasSettled) scope = scope.outer;
  return scope;
}

/** The attempt that the running code is part of. Without async context, all that it could be part of. */
export function possibleAttempts(): AttemptScope[] {
  const attempt = currentAttempt();
  return attempt ? [attempt] : state.open.filter(({ isClosed }) => !isClosed);
}

export function mayBeInAttempt(): boolean {
  return possibleAttempts().length > 0;
}

export function outsideAttempts(action: () => void): void {
  within(undefined, action);
}

/** What the assertions of one attempt, or of one call of a function pattern, have shown. */
export interface Evidence {
  /** A matcher of the runner's `expect` has run, or an inner wait has passed. */
  hasAsserted: boolean;
  /** The latest `expect(…)` has had no matcher yet. */
  awaitsMatcher: boolean;
}

export function noEvidence(): Evidence {
  return { hasAsserted: false, awaitsMatcher: false };
}

/** How much longer a wait may go on, in real and in fake milliseconds. */
export interface Room {
  real: number;
  fake: number;
}

/** What an inner wait takes from the wait around it. */
export interface OuterWait {
  readonly settings: { readonly fakeTimers: 'jump' | 'realtime' | 'hold' };
  readonly roomInside: Room;
}

/** What the code of one attempt started or asserted, across its `await`s. */
export class AttemptScope extends Owner {
  override readonly endName = 'the block around it returned';
  hasSettled = false;
  readonly evidence = noEvidence();
  /** For each assertion made so far, a function that makes it count. */
  readonly withheld: (() => void)[] = [];

  constructor(
    readonly wait: OuterWait,
    readonly outer: AttemptScope | undefined,
  ) {
    super();
  }

  /** Whether the running code is part of this attempt. Without async context, whether it could be. */
  get mayBeCurrent(): boolean {
    return state.storage ? currentAttempt() === this : !this.isClosed;
  }

  /** The probe has ended, so work that it left behind is no longer part of the attempt. */
  noteSettled(): void {
    this.hasSettled = true;
  }

  /**
   * A wait inside a helper that the attempt left behind may have to stay unsettled: the helper's rejection would be
   * unhandled, and fail the run. If a later attempt awaits that helper, the outer wait's timeout ends it.
   */
  override close(hasFailed: boolean): unknown[] {
    const errors = super.close(hasFailed);
    for (const wait of this.stopped.keys()) {
      const told = hasFailed ? 0 : wait.rejecters.size;
      // An `await` shows only after a microtask.
      void Promise.resolve().then(() => wait.rejecters.size === told && this.rejectStopped(wait));
    }
    return errors;
  }

  run<T>(action: () => T): T {
    if (!state.storage) state.open = [...state.open.filter(({ isClosed }) => !isClosed), this];
    return within(this, action);
  }
}
