import type { Condition } from '../engine/condition.js';
import { retry } from '../engine/retry.js';
import { currentExpect } from '../options/defaults.js';
import { type Settings, VALUE_OPTIONS } from '../options/settings.js';
import type { Probe, WaitOptions } from '../options/types.js';
import { namedFields } from '../patterns/fields.js';
import { MATCH } from '../patterns/judgement.js';
import { like } from '../patterns/like.js';
import type { FailOn, Widened } from '../patterns/types.js';
import { isPlainObject, isThenable } from '../platform/kinds.js';
import { callsOf } from '../platform/spies.js';
import { plural, printBriefly } from '../report/print.js';
import { misuse, requireFunction, requireProbe, snapshotRefusal } from '../report/usage.js';
import { failOnCheck } from './conditions.js';
import { type EventualAssertion, type EventualCallAssertion, SNAPSHOT_MATCHERS } from './expect-eventually-types.js';

const CALL_MATCHER = /^(toHave|toBe|to)?(Been)?(last|nth)?(Call|Return|Resolved)/i;
const THROW_MATCHER = /^(toThrow(Error)?|throws?)$/;

function assertOn(subject: unknown, path: string[], args: unknown[]): unknown {
  const expect = currentExpect();
  if (!expect) {
    throw misuse(
      'expectEventually needs an expect. Give it one with configure({ expect }), or in Jest or Vitest add "expect-eventually/setup" to the setup files.',
    );
  }
  let owner: unknown;
  let link = expect(subject);
  for (const key of path) {
    if (!(key in Object(link))) throw misuse(`The runner has no matcher "${path.join('.')}".`);
    owner = link;
    link = Reflect.get(link as object, key);
  }
  return Reflect.apply(requireFunction(`"${path.join('.')}"`, link), owner, args);
}

function satisfying(probe: Probe<unknown>, chain: string[], args: unknown[], settings: Settings): Condition<unknown> {
  requireProbe(probe);
  const path = chain.filter((key) => key !== 'resolves');
  const name = path.at(-1) ?? '';
  if ((SNAPSHOT_MATCHERS as readonly string[]).includes(name)) throw snapshotRefusal();

  let attempt = probe;
  let subjectOf = (value: unknown): unknown => value;
  if (path.includes('rejects') || THROW_MATCHER.test(name)) {
    // This matcher checks how the probe ends. So record the probe's result or error, and replay it to the matcher.
    let threw = false;
    attempt = async (context) => {
      threw = false;
      try {
        return await probe(context);
      } catch (error) {
        threw = true;
        return error;
      }
    };
    subjectOf = (value) => {
      const replay = (): unknown => {
        if (threw) throw value;
        return value;
      };
      // The runner prints this function as if it were the probe.
      Object.defineProperty(replay, 'name', { value: probe.name });
      if (path.includes('rejects')) return new Promise((resolve) => resolve(replay()));
      return !threw && typeof value === 'function' ? value : replay;
    };
  } else if (CALL_MATCHER.test(name) && callsOf(probe)) {
    attempt = () => probe;
  }

  if (settings.failOn !== undefined && attempt !== probe) {
    throw misuse(
      `Option "failOn" does not apply here: ${path.join('.')} does not judge a value that the probe returns.`,
    );
  }

  return {
    probe: attempt,
    judge(value) {
      const result = assertOn(subjectOf(value), path, args);
      return isThenable(result) ? Promise.resolve(result).then(() => MATCH) : MATCH;
    },
    explain: printBriefly,
    deadEnd: failOnCheck(settings),
    namedFields: (value) =>
      name === 'toMatchObject' && isPlainObject(args[0]) ? namedFields([like(args[0])], value) : undefined,
    summarise(value) {
      const calls = callsOf(value);
      return calls && plural(calls.records.length, 'call');
    },
  };
}

function chainOf(probe: Probe<unknown>, options: unknown, path: string[]): unknown {
  function caller(...args: unknown[]): Promise<unknown> {
    const name = ['expectEventually(…)', ...path].join('.');
    return retry({ caller, name, options, optionNames: VALUE_OPTIONS, counts: 'one' }, (settings) =>
      satisfying(probe, path, args, settings),
    );
  }
  return new Proxy(caller, {
    get(target, key): unknown {
      // Awaiting the chain itself would pass without having checked anything.
      if (key === 'then') throw misuse('expectEventually(…) needs a matcher that is called, as in .toBe(1).');
      const isFunctionPart = typeof key === 'symbol' || key === 'apply' || key === 'call' || key === 'bind';
      return isFunctionPart ? Reflect.get(target, key) : chainOf(probe, options, [...path, key]);
    },
  });
}

/**
 * Retries any matcher that the runner knows, and resolves with the value that passed.
 * Fails after `timeout` (default: 3 s). Here `.not` means "eventually not", and not "never".
 *
 * @example
 * await expectEventually(() => queue.items()).toHaveLength(5);
 */
export function expectEventually<T>(
  probe: Probe<T>,
  options?: WaitOptions & NoInfer<FailOn<Widened<T>>>,
): EventualAssertion<T>;
// A spy has other parameters than a probe, and some runners do not type the result of `spyOn` as a function.
/**
 * Retries a matcher on the spy's calls. Fails after `timeout` (default: 3 s).
 * `.not.toHaveBeenCalled()` passes at once if there is no call yet. For "never", use `refuteReceive(spy)`.
 *
 * @example
 * await expectEventually(onSave).toHaveBeenLastCalledWith('report.csv');
 */
export function expectEventually<Spy extends { mock: object }>(spy: Spy, options?: WaitOptions): EventualAssertion<Spy>;
// A method that was spied on keeps its own type.
/**
 * Retries a matcher on the calls of a method that was spied on. Fails after `timeout` (default: 3 s).
 *
 * @example
 * await expectEventually(store.save).toHaveBeenCalledWith('report.csv');
 */
export function expectEventually<Method extends (...args: never[]) => unknown>(
  method: Method,
  options?: WaitOptions,
): EventualCallAssertion<Method>;
export function expectEventually(probe: unknown, options?: WaitOptions): unknown {
  return chainOf(probe as Probe<unknown>, options, []);
}
