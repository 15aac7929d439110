import { type Runner, runner } from '../support/runner.js';
import { addOne, equalityTesters, findGlobalExpect, watchAssertions } from './expect-state.js';
import { readFailure } from './failure-facts.js';
import { isAssertionFailure, isAssertionResult } from './failures.js';
import { countOwnTimers } from './jest/own-timers.js';
import { suspendActWarnings } from './react.js';
import { callsOf } from './spies.js';

/** What can be known of a runner without importing it. Every entry loads this; a setup entry adds to it. */
const ambient: Runner = {
  isAssertionFailure,
  isAssertionResult,
  readFailure,
  callsOf,
  equalityTesters,
  watchAssertions,
  countAssertion: () => addOne(),
  findExpect: findGlobalExpect,
  countOwnTimers,
  suspendUi: suspendActWarnings,
};

Object.assign(runner, { ...ambient, ...runner });
