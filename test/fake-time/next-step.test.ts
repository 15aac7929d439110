import { nextStep, whoIsInTheWay } from '../../src/fake-time/next-step.js';

const wait = (demand) => ({
  budgetLeft: 100,
  toSpend: 0,
  behindRealTime: Infinity,
  untilAttempt: Infinity,
  holdsClock: false,
  timeLimit: 100,
  ...demand,
});
const situation = (facts, ...demands) => ({
  demands: (demands.length > 0 ? demands : [{}]).map(wait),
  hasMicrotasks: false,
  due: 10,
  mayAdvance: Infinity,
  isUnsettled: false,
  ...facts,
});
const rest = (because) => ({ kind: 'rest', because });
const advance = (ms) => ({ kind: 'advance', ms });
const RUN = { kind: 'run timer' };
const IDLE = rest('no timer');

test.each([
  ['runs faked microtasks first', situation({ hasMicrotasks: true }, { holdsClock: true }), { kind: 'run microtasks' }],
  ['runs a timer at the very end of the budget', situation({ due: 100 }), RUN],
  ['keeps the budget when the timer is beyond it', situation({ due: 101 }), IDLE],
  ['keeps an endless budget when there is no timer', situation({ due: Infinity }, { budgetLeft: Infinity }), IDLE],
  ['keeps to the shortest budget', situation({}, {}, { budgetLeft: 9 }), IDLE],
  ['spends what any wait wants spent', situation({ due: 500 }, { toSpend: 30 }, { toSpend: 40 }, {}), advance(40)],
  ['but no more than another has left', situation({ due: 500 }, { toSpend: 100 }, { budgetLeft: 20 }), advance(20)],
  ['and not during an attempt', situation({ due: 500 }, { toSpend: 100 }, { holdsClock: true }), IDLE],
  [
    'nor before an attempt that is owed',
    situation({ due: 500 }, { toSpend: 100, untilAttempt: 50 }),
    { kind: 'attempt' },
  ],
  ['follows real time up to a timer', situation({}, { behindRealTime: 4, toSpend: 100 }), advance(4)],
  ['and then runs it, quiet or not', situation({ mayAdvance: 0, isUnsettled: true }, { behindRealTime: 10 }), RUN],
  ['runs a timer that is due now, quiet or not', situation({ due: 0, mayAdvance: 0 }), RUN],
  ['and settled or not', situation({ due: 0, isUnsettled: true }), RUN],
  [
    'settles before a jump, and before an attempt',
    situation({ isUnsettled: true }, { untilAttempt: 0 }),
    { kind: 'settle' },
  ],
  ['but not while real work goes on', situation({ isUnsettled: true, mayAdvance: 9 }), rest('real work')],
  ['nor during an attempt', situation({ isUnsettled: true }, {}, { holdsClock: true }), rest('attempt')],
  ['jumps as far as real work allows', situation({ mayAdvance: 10 }), RUN],
  ['looks while real work goes on', situation({ mayAdvance: 0 }, {}, { untilAttempt: 0 }), { kind: 'attempt', ms: 0 }],
  ['stops for an attempt on the way to a timer', situation({}, {}, { untilAttempt: 9 }), advance(9)],
  ['runs a timer before an attempt at the same instant', situation({}, { untilAttempt: 10 }), RUN],
])('the next step %s', (_, facts, step) => {
  expect(nextStep(facts)).toMatchObject(step);
});

const spent = (timeLimit) => ({ budgetLeft: 0, timeLimit });

test.each([
  ['of one as long that has a timer in reach', situation({ due: 100 }, spent(100), {}), [true, false]],
  ['of a shorter one', situation({}, spent(200), {}, spent(50)), [true, false, false]],
  ['of one that wants its time spent', situation({ due: Infinity }, spent(100), { toSpend: 1 }), [true, false]],
  ['but not of a longer one', situation({}, spent(99), {}), [false, false]],
  ['nor of one whose timer is out of reach', situation({ due: 101 }, spent(100), {}), [false, false]],
  ['nor of a timer that is due now', situation({ due: 0 }, spent(100), {}), [false, false]],
  [
    'nor of an endless one with no timer',
    situation({ due: Infinity }, spent(100), { budgetLeft: Infinity }),
    [false, false],
  ],
  ['nor when it is alone', situation({}, spent(Infinity)), [false]],
])('a wait that has spent its budget is in the way %s', (_, facts, expected) => {
  expect(facts.demands.map(whoIsInTheWay(facts))).toEqual(expected);
});
