import { hasMethod } from '../platform/kinds.js';
import { shared } from '../platform/shared.js';
import { snapshotRefusal } from '../report/usage.js';
import { areAssertionsWatched, isRepeated, noteAssertion, noteMatcher, uncounted } from './assertions.js';
import { canSeeMatchers, watchChai } from './chai.js';
import { runner } from './runner.js';

// This file is the one reader of the global state that `expect` keeps, in Jest, Vitest and on its own.

export type EqualityTester = (a: unknown, b: unknown, testers: EqualityTester[]) => boolean | undefined;

interface ExpectState {
  assertionCalls: number;
  snapshotState?: object;
}

interface Globals {
  /** Jest's, which Vitest mirrors for its global `expect`. */
  registry: { state?: ExpectState; customEqualityTesters?: EqualityTester[] } | undefined;
  /** Vitest's: the state of every `expect`, since each test may have its own. */
  states: WeakMap<object, ExpectState> | undefined;
  vitestExpect: ((value: unknown) => unknown) | undefined;
}

const KEYS = {
  registry: Symbol.for('$$jest-matchers-object'),
  states: Symbol.for('matchers-object'),
  vitestExpect: Symbol.for('expect-global'),
};

function readGlobal<Name extends keyof Globals>(name: Name): Globals[Name] {
  return Reflect.get(globalThis, KEYS[name]);
}

const watched = shared('watched-state', () => new WeakSet<object>());

function watchOnce<T extends object>(target: T | undefined, watch: (target: T) => void): void {
  if (!target || watched.has(target)) return;
  watched.add(target);
  watch(target);
}

/** Jest counts with `state.assertionCalls++`, when a matcher runs. */
function watchJestCount(state: ExpectState): void {
  // Another installed release may be watching already.
  let count = state.assertionCalls;
  const { get = () => count, set = (next: number) => void (count = next) } = {
    ...Object.getOwnPropertyDescriptor(state, 'assertionCalls'),
  };
  Object.defineProperty(state, 'assertionCalls', {
    get,
    set(next: number) {
      const isCount = next === state.assertionCalls + 1;
      if (!isCount || !noteAssertion(() => state.assertionCalls++)) set(next);
      if (isCount) noteMatcher();
    },
  });
}

/**
 * Vitest counts in `expect(…)` itself: it fetches the state, and redefines the property. Only a proxy can see that.
 * Before version 5 it redefines every other property too, which a proxy makes slow. But then it stores the state again,
 * so the count can be taken back at that moment.
 */
function watchVitestCounts(states: WeakMap<object, ExpectState>): void {
  const [fetch, store] = [states.get.bind(states), states.set.bind(states)];
  const originals = new WeakMap<ExpectState, ExpectState>();
  let storesAgain = false;
  let fetchedCount = 0;
  const isWithheld = (expect: object, count: unknown): boolean => {
    if (count !== fetchedCount + 1) return false;
    const answer = noteAssertion(() => countAssertion(expect));
    if (!canSeeMatchers()) noteMatcher();
    return answer;
  };
  states.get = (expect) => {
    const stored = fetch(expect);
    const state = (stored && originals.get(stored)) ?? stored;
    fetchedCount = state?.assertionCalls ?? 0;
    if (!state || storesAgain || !areAssertionsWatched()) return state;
    const proxy = new Proxy(state, {
      defineProperty: (_, key, descriptor) =>
        (key === 'assertionCalls' && isWithheld(expect, descriptor.value)) ||
        Reflect.defineProperty(state, key, descriptor),
    });
    originals.set(proxy, state);
    return proxy;
  };
  states.set = (expect, state) => {
    if (storesAgain && areAssertionsWatched() && isWithheld(expect, state.assertionCalls)) state.assertionCalls--;
    storesAgain ||= states.has(expect);
    return store(expect, state);
  };
}

function refuseSnapshotsInAttempts(snapshotState: object): void {
  for (const name of ['match', 'fail']) {
    if (!hasMethod(snapshotState, name)) continue;
    const original = snapshotState[name];
    snapshotState[name] = function (this: unknown, ...args) {
      if (isRepeated()) throw snapshotRefusal();
      return original?.apply(this, args);
    };
  }
}

/** Starts reporting assertions to `noteAssertion`, and refusing snapshots inside attempts. */
export function watchAssertions(): void {
  const states = readGlobal('states');
  const state = readGlobal('registry')?.state;
  if (states) watchOnce(states, watchVitestCounts);
  else watchOnce(state, watchJestCount);
  watchOnce(readGlobal('vitestExpect'), (expect) => watchChai(uncounted(() => expect(0))));
  watchOnce(state?.snapshotState, refuseSnapshotsInAttempts);
}

/** Counts one assertion, by default for the `expect` that the running test is judged by. */
export function countAssertion(expect = runner.findOwnExpect?.() ?? readGlobal('vitestExpect')): void {
  watchAssertions();
  const state = expect ? readGlobal('states')?.get(expect) : readGlobal('registry')?.state;
  if (state && !noteAssertion(() => countAssertion(expect))) state.assertionCalls++;
  noteMatcher();
}

export function isVitest(): boolean {
  return readGlobal('states') !== undefined;
}

const testersWithoutRunner = shared<EqualityTester[]>('testers', () => []);

/** The live list of custom equality testers. */
export function customTesters(): EqualityTester[] {
  return readGlobal('registry')?.customEqualityTesters ?? testersWithoutRunner;
}

export function findGlobalExpect(): ((value: unknown) => unknown) | undefined {
  return readGlobal('vitestExpect') ?? (globalThis as { expect?: Globals['vitestExpect'] }).expect;
}
