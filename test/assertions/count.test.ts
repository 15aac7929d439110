import {
  asPattern,
  noteMatcher,
  areAssertionsWatched,
  isRepeated,
  noteAssertion,
  uncounted,
} from '../../src/scope/assertions.js';

import { AttemptScope, holdAsyncContext, outsideAttempts } from '../../src/scope/attempt-scope.js';
import { throwing, thrownBy } from '../helpers/runner.js';

let release;
beforeEach(() => void (release = holdAsyncContext()));
afterEach(() => release());

const count = () => {};
const state = () => ({ isWatched: areAssertionsWatched(), isRepeated: isRepeated(), isHeld: noteAssertion(count) });
const inAttempt = (action) => new AttemptScope({}, undefined).run(action);
const inPattern = (action) => asPattern(action).result;
const PLAIN = { isWatched: false, isRepeated: false, isHeld: false };

test.each([
  ['an attempt', inAttempt, { isWatched: true, isRepeated: true, isHeld: true }],
  ['a pattern', inPattern, { isWatched: true, isRepeated: true, isHeld: false }],
  ['our own code', uncounted, { isWatched: true, isRepeated: false, isHeld: true }],
  [
    'our own code in a pattern',
    (action) => inPattern(() => uncounted(action)),
    { isWatched: true, isRepeated: true, isHeld: true },
  ],
])('what becomes of an assertion in %s, and not after it, even if it throws', (_, within, expected) => {
  const inside = within(state);
  thrownBy(() => within(throwing(new Error('no'))));
  expect([inside, state()]).toEqual([expected, PLAIN]);
});

test('an attempt keeps its assertions for later, but not our own', () => {
  const attempt = new AttemptScope({}, undefined);
  attempt.run(() => [noteAssertion(count), uncounted(() => noteAssertion(count))]);
  expect(attempt.withheld).toEqual([count]);
});

test('a pattern has asserted only if it did so itself', () => {
  const found = [() => (noteAssertion(count), noteMatcher()), () => {}].map(
    (pattern) => asPattern(pattern).evidence.hasAsserted,
  );
  expect(found).toEqual([true, false]);
});

test('an attempt is known while its code runs, and can be stepped out of', () => {
  const [attempt, another] = [new AttemptScope({}, undefined), new AttemptScope({}, undefined)];
  const seen = [attempt.mayBeCurrent];
  attempt.run(() => {
    seen.push(attempt.mayBeCurrent, another.mayBeCurrent);
    outsideAttempts(() => seen.push(attempt.mayBeCurrent));
  });
  expect(seen).toEqual([false, true, false, false]);
});
