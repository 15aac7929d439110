import { shared } from '../platform/shared.js';
import { tests, type TestScope, testStartListeners } from '../scope/test-scope.js';

/** A mailbox's queue. */
interface Holder {
  dropOutdated(): void;
}

/** The tests that have not ended, each with the queues that have had a message of theirs. */
const running = shared('running-tests', () => new Map<TestScope, Set<Holder>>());

function follow(test: TestScope): void {
  if (test.isClosed || running.has(test)) return;
  const holders = new Set<Holder>();
  running.set(test, holders);
  const end = (): void => {
    running.delete(test);
    for (const holder of holders) holder.dropOutdated();
  };
  // A finisher that another one adds runs last, and so after a stub's verification.
  test.onEnd(() => void test.onEnd(end));
}

testStartListeners.add(shared('follow-test', () => follow));

/**
 * The tests that a message which comes now belongs to and that will each tell `holder` of their end. In `beforeAll` there are none.
 * If it comes beside concurrent tests from code that none of them started, it may be meant for any of them.
 */
export function findOwners(holder: Holder): TestScope[] {
  const test = tests.current?.();
  if (test) follow(test);
  const owners = test && running.has(test) ? [test] : [...running.keys()];
  for (const owner of owners) running.get(owner)?.add(holder);
  return owners;
}

export function holdersOfThisTest(): Holder[] {
  const test = tests.current?.();
  return [...((test && running.get(test)) ?? [])];
}

export function haveEnded(owners: TestScope[]): boolean {
  return owners.length > 0 && !owners.some((test) => running.has(test));
}
