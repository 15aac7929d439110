import type { Call, Define } from '../engine/condition.js';
import { retry } from '../engine/retry.js';
import type { Kind } from '../options/kinds.js';
import type { Settings } from '../options/settings.js';
import type { Duration, WaitOptions, WindowOptions } from '../options/types.js';
import type { FailOn, Matched, Pattern, PatternCheck } from '../patterns/types.js';
import { CallSite } from '../report/call-site.js';
import { misuse, requireBoolean, requireOneOf, wrongValue } from '../report/usage.js';
import { countAssertion } from '../scope/expect-state.js';
import { follow } from '../scope/owner.js';
import { openSearch, RECEIVE_OPTIONS, receiveNow, receiving, receivingNoMore, receivingOne } from './receiving.js';
import type { Search } from './search.js';
import type { MessageOf, Source } from './types.js';

/** The options of a wait for a message. */
export type ReceiveOptions = Omit<WaitOptions, 'stableFor'>;

/** The options of a wait for several messages. */
export interface ReceiveAllOptions extends ReceiveOptions {
  /** `'any'` lets the messages arrive in any order. Default: `'given'`, the order of the patterns. */
  order?: 'given' | 'any' | undefined;
  /**
   * These messages and no other. A message that no pattern can take fails the wait at once.
   * After the last message, the wait watches for one more, which does not count against `timeout`. Default: `false`.
   *
   * @example
   * await assertReceiveAll(events, ['created', 'paid'], { exact: true });
   */
  exact?: boolean | undefined;
  /** With `exact`, how long to watch for one more message. Default: until the pending timers have run. */
  duration?: Duration | undefined;
}

type MessagePattern<S> = Pattern<MessageOf<S>>;

/** A `P` that is no function whose result may be a value or `undefined`, such as `(job) => job.error`. */
type Decisive<P> = P & PatternCheck<P>;

/**
 * Takes the oldest message that matches, from a mailbox or a spy. Waits up to `timeout` (default: 3 s) for one.
 * With no pattern, any message matches. A message is judged as it was sent. Other messages stay, in order.
 *
 * @example
 * const { id } = await assertReceive(mailbox, like({ type: 'saved' }));
 */
export function assertReceive<S extends Source, const P extends MessagePattern<S> = MessagePattern<S>>(
  source: S,
  pattern?: P,
  options?: ReceiveOptions & NoInfer<FailOn<MessageOf<S>>>,
): Promise<Matched<MessageOf<S>, P>>;
export function assertReceive(source: Source, ...args: unknown[]): Promise<unknown> {
  const call: Call = { caller: assertReceive, options: args[1], optionNames: RECEIVE_OPTIONS, counts: 'one' };
  return follow(retry(call, receivingOne(source, args)), (found) => found?.[0]);
}

/**
 * Takes one message for each pattern, and resolves with them in the order of the patterns.
 * Other messages stay, unless `exact` forbids them. Fails after `timeout` (default: 3 s), and then takes nothing.
 * While it waits, a later receive cannot have the messages that it has found.
 *
 * @example
 * await assertReceiveAll(mailbox, ['opened', 'closed']);
 * await assertReceiveAll(mailbox, [like({ id: 1 }), like({ id: 2 })], { order: 'any', exact: true });
 */
export function assertReceiveAll<S extends Source, const Patterns extends readonly MessagePattern<S>[]>(
  source: S,
  patterns: Patterns,
  options?: ReceiveAllOptions & NoInfer<FailOn<MessageOf<S>>>,
): Promise<{ -readonly [Index in keyof Patterns]: Matched<MessageOf<S>, Patterns[Index]> }>;
export function assertReceiveAll(source: Source, patterns: unknown, options?: ReceiveAllOptions): Promise<unknown> {
  const optionNames = [...RECEIVE_OPTIONS, 'order', 'exact', 'duration'];
  const call: Call = { caller: assertReceiveAll, options, optionNames, counts: 'one' };
  const open = (settings: Settings): Search => {
    if (!Array.isArray(patterns)) throw wrongValue('The patterns', 'a list', patterns);
    const order = requireOneOf('Option "order"', options?.order ?? 'given', ['given', 'any'] as const);
    const isExact = requireBoolean('Option "exact"', options?.exact ?? false);
    if (!isExact && options?.duration !== undefined) {
      throw misuse('Option "duration" does not apply here without { exact: true }. To wait longer, use "timeout".');
    }
    return openSearch(source, { patterns, order, isExact }, settings);
  };
  return options?.exact ? receiveExactly(call, open) : retry(call, (settings) => receiving(open(settings)));
}

/**
 * `assertReceiveAll` with `exact`. It has two parts on one search: a receive, and then a window in which no other message
 * may come. The search stays in its queue between the two, so it misses nothing, and takes its messages only at the end.
 */
function receiveExactly(call: Call, open: (settings: Settings) => Search): Promise<unknown> {
  let search: Search;
  const receive: Define<unknown[] | undefined> = (settings) => {
    search = open(settings);
    return { ...receiving(search), onEnd: (hasPassed) => hasPassed || search.queue.leave(search, false) };
  };
  const { duration, interval, signal, message, fakeTimers } = call.options as WindowOptions;
  const options = { duration, interval, signal, message, fakeTimers };
  return retry(call, receive, () => ({
    call: { caller: call.caller, options, kind: 'consistently', counts: 'nothing' },
    define: () => receivingNoMore(search),
  }));
}

/**
 * Checks that no matching message is there, and that none arrives. It takes nothing.
 * It watches for `duration`, or else for at least 100 ms and until the pending timers have run.
 *
 * @example
 * await refuteReceive(mailbox, like({ type: 'error' }), { duration: '200ms' });
 */
export function refuteReceive<S extends Source, const P extends MessagePattern<S> | undefined = MessagePattern<S>>(
  source: S,
  pattern?: Decisive<P>,
  options?: WindowOptions,
): Promise<void> {
  const call: Call = { caller: refuteReceive, options, kind: 'refutation', counts: 'one' };
  return follow(retry(call, receivingOne(source, [pattern, options])), () => undefined);
}

function checkNow(caller: Call['caller'], source: Source, args: unknown[], kind: Kind): unknown {
  countAssertion();
  const result = receiveNow(caller.name, source, args, kind);
  if (result.error) throw new CallSite(caller).stamp(result.error);
  return result.message;
}

/**
 * Takes the oldest message that matches, which must be there already. It does not wait.
 *
 * @example
 * const [path] = assertReceived(onSave);
 */
export function assertReceived<S extends Source, const P extends MessagePattern<S> = MessagePattern<S>>(
  source: S,
  pattern?: P,
): Matched<MessageOf<S>, P>;
export function assertReceived(source: Source, ...args: unknown[]): unknown {
  return checkNow(assertReceived, source, args, 'eventually');
}

/**
 * Checks that no matching message is there now. It does not wait, and takes nothing.
 *
 * @example
 * refuteReceived(mailbox, like({ type: 'error' }));
 */
export function refuteReceived<S extends Source, const P extends MessagePattern<S> | undefined = MessagePattern<S>>(
  source: S,
  pattern?: Decisive<P>,
): void;
export function refuteReceived(source: Source, ...args: unknown[]): void {
  checkNow(refuteReceived, source, args, 'refutation');
}
