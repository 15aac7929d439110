import { builtin } from '../platform/builtin.js';
import { IS_EXPECT_NATIVE } from '../platform/bun.js';
import { isError, read } from '../platform/kinds.js';
import { callsOf } from '../platform/spies.js';
import { misuse } from '../report/usage.js';
import { uncounted } from '../scope/assertions.js';
import { isReadOfNothing } from './errors.js';
import { isAssertionFailure } from './failures.js';
import { callPattern } from './results.js';
import { codeOf } from './source.js';

export type Predicate = (value: unknown) => unknown;

export const UNSEEN_ADVICE =
  'This pattern returned undefined, and seems to assert by other means than the expect of the runner. ' +
  'Such assertions cannot be seen to pass: make the pattern return true after them.';

/** Calls that a made-up value can pass, so that only the pattern's source shows them. */
const ASSERTION_CALLS = [
  // assert(…), assert.ok(…) and assertValid(…). A field, as in `run.assert`, is not one of these.
  /(?<![\w$.])assert([A-Z]\w*|(\.\w+)*)\(/,
  // The same as a compiler writes them, and as members of Sinon, Chai and the context of node:test.
  /\b\w*_assert\d*(\.\w+)+\)?\(|(_[\w$]*|sinon|chai|\bt)(\.default)?\.assert([A-Z]\w*|(\.\w+)*)\)?\(/,
  /\b(not(Deep)?(Strict)?Equal|doesNot(Match|Throw))\)?\(/,
  /\.should\.(not|be|have|equal|eql|include|match)\b|\)\.(not\.to|to\.not)\./,
];

/** An object that has every property and equals nothing. At `depth` levels down, its properties are `undefined`. */
function decoy(depth: number): unknown {
  const get = (target: object, key: PropertyKey): unknown =>
    typeof key === 'string' && !(key in target) ? decoy(depth - 1) : Reflect.get(target, key);
  return depth > 0 ? new Proxy({}, { get }) : undefined;
}

/** A pattern may follow a chain of properties to its end, so every decoy has one. */
const DEEPEST_DECOY = 5;

/** For each pattern that is known to assert unseen, or that was tried on decoys: whether it does. */
const findings = new WeakMap<Predicate, boolean>();

/** Even so, `while (node?.parent !== null) node = node?.parent` never ends on one. Only Node can interrupt that. */
const LONGEST_TRIAL = 500;

/** Returns what `pattern` throws on a decoy. */
function tryOnDecoy(pattern: Predicate, depth: number): unknown {
  const [vm, run] = [builtin('node:vm'), (): unknown => pattern(decoy(depth))];
  try {
    return void uncounted<unknown>(() =>
      vm ? vm.runInNewContext('run()', { run }, { timeout: LONGEST_TRIAL }) : run(),
    );
  } catch (error) {
    if (read(error, 'code') !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') return error;
    throw misuse('This pattern returned undefined, and then did not end on a made-up value. For "no", return false.');
  }
}

function failsUncountedAssertion(pattern: Predicate, depth: number): boolean {
  const { result, evidence } = callPattern(() => tryOnDecoy(pattern, depth));
  if (evidence.hasAsserted || evidence.awaitsMatcher || !isError(result)) return false;
  if (isAssertionFailure(result)) return true;
  // It read further down than the decoy goes, and so never came to its assertion.
  return isReadOfNothing(result) && depth < DEEPEST_DECOY - 1 && failsUncountedAssertion(pattern, depth + 1);
}

/** Whether a pattern is known to assert by other means than the runner's `expect`. This does not call it. */
export function assertsUnseen(pattern: Predicate): boolean {
  if (callsOf(pattern)) return false;
  const code = codeOf(pattern);
  if (IS_EXPECT_NATIVE && /\bexpect\(/.test(code)) return true;
  return findings.get(pattern) ?? ASSERTION_CALLS.some((call) => call.test(code));
}

/**
 * Whether a pattern that returned `undefined` may have meant "match". `node:assert`, Chai and Sinon leave no trace
 * of an assertion that passes. So unless its source shows one, the pattern is tried, once, on values that would fail one.
 */
export function mayAssertUnseen(pattern: Predicate): boolean {
  if (!findings.has(pattern) && !callsOf(pattern)) {
    const failsOn = (depth: number): boolean => failsUncountedAssertion(pattern, depth);
    findings.set(pattern, assertsUnseen(pattern) || [0, DEEPEST_DECOY].some(failsOn));
  }
  return findings.get(pattern) === true;
}
