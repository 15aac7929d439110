import { type Runner, runner } from '../support/runner.js';
import { addOne, findGlobalExpect, watchAssertions } from './expect-state.js';
import { readFailure } from './failure-facts.js';
import { isAssertionFailure, isAssertionResult, isInconclusive } from './failures.js';
import { countOwnTimers } from './jest/own-timers.js';
import { diff, equality } from './matcher-context.js';
import { suspendActWarnings } from './react.js';
import { callsOf } from './spies.js';

/** What can be known of a runner without importing it. Every entry loads this; a setup entry adds to it. */
const ambient: Runner = {
  isAssertionFailure,
  isInconclusive,
  isAssertionResult,
  readFailure,
  callsOf,
  equality,
  diff,
  watchAssertions,
  countAssertion: () => addOne(),
  findExpect: findGlobalExpect,
  countOwnTimers,
  suspendUi: suspendActWarnings,
};

Object.assign(runner, { ...ambient, ...runner });
