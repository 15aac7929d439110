import { nextStep, whoIsInTheWay } from '../../src/fake-time/next-step.js';

const wait = (demand) => ({
  reach: 100,
  wanted: 0,
  pace: Infinity,
  untilLook: Infinity,
  holdsClock: false,
  length: 100,
  ...demand,
});
const situation = (facts, ...demands) => ({
  demands: (demands.length > 0 ? demands : [{}]).map(wait),
  hasMicrotasks: false,
  due: 10,
  allowance: Infinity,
  isUnsettled: false,
  ...facts,
});
const rest = (because) => ({ kind: 'rest', because });
const advance = (ms) => ({ kind: 'advance', ms });
const RUN = { kind: 'run timer' };
const IDLE = rest('nothing in reach');

test.each([
  ['runs faked microtasks first', situation({ hasMicrotasks: true }, { holdsClock: true }), { kind: 'run microtasks' }],
  ['runs a timer at the very end of the budget', situation({ due: 100 }), RUN],
  ['keeps the budget when the timer is beyond it', situation({ due: 101 }), IDLE],
  ['keeps an endless budget when there is no timer', situation({ due: Infinity }, { reach: Infinity }), IDLE],
  ['keeps to the shortest budget', situation({}, {}, { reach: 9 }), IDLE],
  ['spends what any wait wants spent', situation({ due: 500 }, { wanted: 30 }, { wanted: 40 }, {}), advance(40)],
  ['but no more than another has left', situation({ due: 500 }, { wanted: 100 }, { reach: 20 }), advance(20)],
  ['and not during an attempt', situation({ due: 500 }, { wanted: 100 }, { holdsClock: true }), IDLE],
  ['nor before a look that is owed', situation({ due: 500 }, { wanted: 100, untilLook: 50 }), { kind: 'look' }],
  ['follows real time up to a timer', situation({}, { pace: 4, wanted: 100 }), advance(4)],
  ['and then runs it, quiet or not', situation({ allowance: 0, isUnsettled: true }, { pace: 10 }), RUN],
  ['runs a timer that is due now, quiet or not', situation({ due: 0, allowance: 0 }), RUN],
  ['and settled or not', situation({ due: 0, isUnsettled: true }), RUN],
  ['settles before a jump, and before a look', situation({ isUnsettled: true }, { untilLook: 0 }), { kind: 'settle' }],
  ['but not while real work goes on', situation({ isUnsettled: true, allowance: 9 }), rest('real work')],
  ['nor during an attempt', situation({ isUnsettled: true }, {}, { holdsClock: true }), rest('attempt')],
  ['jumps as far as real work allows', situation({ allowance: 10 }), RUN],
  ['looks while real work goes on', situation({ allowance: 0 }, {}, { untilLook: 0 }), { kind: 'look', ms: 0 }],
  ['stops for a look on the way to a timer', situation({}, {}, { untilLook: 9 }), advance(9)],
  ['runs a timer before a look at the same instant', situation({}, { untilLook: 10 }), RUN],
])('the next step %s', (_, facts, step) => {
  expect(nextStep(facts)).toMatchObject(step);
});

const spent = (length) => ({ reach: 0, length });

test.each([
  ['of one as long that has a timer in reach', situation({ due: 100 }, spent(100), {}), [true, false]],
  ['of a shorter one', situation({}, spent(200), {}, spent(50)), [true, false, false]],
  ['of one that wants its time spent', situation({ due: Infinity }, spent(100), { wanted: 1 }), [true, false]],
  ['but not of a longer one', situation({}, spent(99), {}), [false, false]],
  ['nor of one whose timer is out of reach', situation({ due: 101 }, spent(100), {}), [false, false]],
  ['nor of a timer that is due now', situation({ due: 0 }, spent(100), {}), [false, false]],
  [
    'nor of an endless one with no timer',
    situation({ due: Infinity }, spent(100), { reach: Infinity }),
    [false, false],
  ],
  ['nor when it is alone', situation({}, spent(Infinity)), [false]],
])('a wait that has spent its budget is in the way %s', (_, facts, expected) => {
  expect(facts.demands.map(whoIsInTheWay(facts))).toEqual(expected);
});
