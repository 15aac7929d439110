import { hasPart, isEqual } from '../../src/patterns/equality.js';
import { runner } from '../../src/platform/runner.js';

// Runners differ in what they overlook, so here is one that takes any two values for equal unless a tester objects.
const { equality } = runner;
const silent = () => undefined;
beforeEach(() => {
  runner.equality = () => ({
    equals: (a, b, testers) => testers.every((tester) => tester(a, b, testers) !== false),
    customTesters: [],
    utils: { iterableEquality: silent, subsetEquality: silent },
  });
});
afterEach(() => void (runner.equality = equality));

const buffer = (...bytes) => Uint8Array.from(bytes).buffer;

describe.each([
  ['a value', isEqual],
  ['like', hasPart],
])('%s', (_, matches) => {
  test.each([
    ['errors by their message', new Error('404'), new Error('500')],
    ['lists by their length', [], [undefined]],
    ['buffers by one byte', buffer(1, 2), buffer(1, 3)],
    ['buffers by their length', buffer(1), buffer(1, 2)],
    ['views by what they show', new DataView(buffer(1, 2), 0, 1), new DataView(buffer(1, 2), 1, 1)],
  ])('tells apart %s', (_, a, b) => {
    expect([matches(a, b), matches(b, a), matches(a, a)]).toEqual([false, false, true]);
  });

  test.each([
    ['an error', new Error('404')],
    ['a list', [1]],
    ['a buffer', buffer(1)],
  ])('leaves %s beside a matcher to the runner', (_, value) => {
    expect([matches(value, expect.anything()), matches(expect.anything(), value)]).toEqual([true, true]);
  });
});
