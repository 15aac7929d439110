import { configure, like, tryWait, waitForValue } from 'expect-eventually';

// Runners differ in what they overlook, so here is one that takes any two values for equal unless a tester objects.
const silent = () => undefined;
const context = {
  equals: (a, b, testers) =>
    b?.part ? b.asymmetricMatch(a) : testers.every((tester) => tester(a.it ?? a, b.it ?? b, testers) !== false),
  utils: { iterableEquality: silent, subsetEquality: silent, diff: silent },
};
const lax = Object.assign(() => {}, { anything: () => ({ getMatcherContext: () => context }) });
let undo;
beforeEach(() => void (undo = configure({ expect: lax })));
afterEach(() => undo());

const isEqual = async (value, pattern) => (await tryWait(waitForValue(() => value, pattern, { timeout: 0 }))).ok;
const hasPart = (value, part) => isEqual({ it: value }, like({ it: part }));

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
  ])('tells apart %s', async (_, a, b) => {
    expect([await matches(a, b), await matches(b, a), await matches(a, a)]).toEqual([false, false, true]);
  });

  test.each([
    ['an error', new Error('404')],
    ['a list', [1]],
    ['a buffer', buffer(1)],
  ])('leaves %s beside a matcher to the runner', async (_, value) => {
    expect([await matches(value, expect.anything()), await matches(expect.anything(), value)]).toEqual([true, true]);
  });
});
