import { shared } from '../platform/shared.js';
import { tests, type TestScope, testStartListeners } from '../scope/test-scope.js';

/** The tests that have not ended, each with what to call when it has. */
const running = shared('running-tests', () => new Map<TestScope, Set<() => void>>());

function follow(test: TestScope): void {
  if (test.isClosed || running.has(test)) return;
  const listeners = new Set<() => void>();
  running.set(test, listeners);
  const end = (): void => {
    running.delete(test);
    for (const listener of listeners) listener();
  };
  // A finisher that another one adds runs last, and so after a stub's verification.
  test.onEnd(() => void test.onEnd(end));
}

testStartListeners.add(shared('follow-test', () => follow));

/**
 * The tests that a message which comes now belongs to, and that will each call `onEnd`. In `beforeAll` there are none.
 * If it comes beside concurrent tests from code that none of them started, it may be meant for any of them.
 */
export function findOwners(onEnd: () => void): TestScope[] {
  const test = tests.current?.();
  if (test) follow(test);
  const owners = test && running.has(test) ? [test] : [...running.keys()];
  for (const owner of owners) running.get(owner)?.add(onEnd);
  return owners;
}

export function haveEnded(owners: TestScope[]): boolean {
  return owners.length > 0 && !owners.some((test) => running.has(test));
}
