import { addOne, findGlobalExpect, watchAssertions } from '../assertions/expect-state.js';
import { readFailure } from '../assertions/failure-facts.js';
import { isAssertionFailure, isAssertionResult, isInconclusive } from '../assertions/failures.js';
import { suspendActWarnings } from '../page/react.js';
import { diff, equality } from '../patterns/matcher-context.js';
import { type Runner, runner } from '../platform/runner.js';
import { callsOf } from '../values/spies.js';
import { countOwnTimers } from './jest/own-timers.js';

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
