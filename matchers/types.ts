import type { ReceiveOptions } from '../src/mailbox/receive.js';
import type { MessageOf } from '../src/mailbox/types.js';
import type { WaitOptions, WindowOptions } from '../src/options/types.js';
import type { OrWhileGeneric } from '../src/patterns/generic.js';
import type { Expected, FailOn, Pattern, Widened } from '../src/patterns/types.js';
import type { BlockCheck } from '../src/waits/blocks.js';

// `Awaited` is tried last, because the compiler cannot see through it to a generic helper's type parameter.
type ValueOf<Subject> = unknown extends Subject
  ? unknown
  : Subject extends (...args: never[]) => PromiseLike<infer Result> | infer Result
    ? Result
    : Subject extends (...args: never[]) => infer Thenable
      ? Awaited<Thenable>
      : never;

/** No subject has this type. Its text appears in the compiler's error, as advice. */
type PassAFunction = 'The subject must be a function, as in expect(() => job.status).';

/** A type for a matcher's `this`, which makes the call a compile error unless the subject is a function. */
type AsProbe<Subject> = unknown extends Subject
  ? unknown
  : [Subject] extends [(...args: never[]) => unknown]
    ? unknown
    : PassAFunction;

type AsBlock<Subject> = AsProbe<Subject> & BlockCheck<ValueOf<Subject>>;

type ValuePattern<Subject> = Pattern<Widened<ValueOf<Subject>>>;

type MessagePattern<Subject> = Pattern<unknown extends Subject ? unknown : MessageOf<Subject>>;

// As in the runner's own matcher, a `RegExp` does not test an argument that is a string.
type EachExpected<Args> = Args extends unknown[]
  ? { [Index in keyof Args]: Exclude<Expected<Args[Index]>, RegExp> | Args[Index] }
  : unknown[];

type CallPattern<Subject> = OrWhileGeneric<
  unknown extends Subject ? unknown[] : EachExpected<MessageOf<Subject>>,
  (MessageOf<Subject> & unknown[]) | Parameters<Subject & ((...args: never[]) => unknown)>
>;

/** The matchers, for `expect(subject)` with a subject of type `Subject`. */
export interface WaitMatchers<Subject> {
  /**
   * Waits until the probe's value matches `pattern`. Fails after `timeout` (default: 3 s).
   * `.not` means "never": it watches for 3 s and until the pending timers have run, and fails on a match.
   *
   * @example
   * await expect(() => job.status).toEventually('done');
   */
  toEventually(
    this: AsProbe<Subject>,
    pattern: ValuePattern<Subject>,
    options?: WaitOptions & FailOn<Widened<ValueOf<Subject>>>,
  ): Promise<void>;
  /**
   * Waits until the block passes. Fails after the default timeout (3 s). To give options, use `toEventuallyPass`.
   *
   * @example
   * await expect(() => expect(log).toContain('ready')).toEventually();
   */
  toEventually(this: AsBlock<Subject>): Promise<void>;
  /**
   * Waits until the block passes. Fails after `timeout` (default: 3 s).
   * `.not` means "never": it watches for 3 s and until the pending timers have run, and fails if the block passes.
   *
   * @example
   * await expect(() => expect(log).toContain('ready')).toEventuallyPass({ timeout: '5s' });
   */
  toEventuallyPass(this: AsBlock<Subject>, options?: WaitOptions): Promise<void>;
  /**
   * Checks that the probe's value matches on every attempt, for as long as `assertConsistently` does.
   * `.not` means "not always": it passes at the first attempt that does not match.
   *
   * @example
   * await expect(() => socket.isOpen).toConsistently(true);
   */
  toConsistently(this: AsProbe<Subject>, pattern: ValuePattern<Subject>, options?: WindowOptions): Promise<void>;
  /**
   * Checks that the block passes on every attempt, as `assertConsistently` does. To give options, use that function.
   *
   * @example
   * await expect(() => expect(onSave).not.toHaveBeenCalled()).toConsistently();
   */
  toConsistently(this: AsBlock<Subject>): Promise<void>;
  /**
   * Takes the oldest matching message from a mailbox or a spy. Waits up to `timeout` (default: 3 s) for one.
   * `.not` watches for at least 3 s, and `refuteReceive` for at least 100 ms.
   *
   * @example
   * await expect(mailbox).toReceive(like({ type: 'saved' }));
   */
  toReceive(
    pattern?: MessagePattern<Subject>,
    options?: ReceiveOptions & FailOn<unknown extends Subject ? unknown : MessageOf<Subject>>,
  ): Promise<void>;
  /**
   * Takes the oldest matching message, which must be there already. It does not wait, and neither does `.not`.
   *
   * @example
   * expect(mailbox).toHaveReceived('done');
   */
  toHaveReceived(pattern?: MessagePattern<Subject>): void;
  /**
   * Waits until the spy has been called. Earlier calls count. Fails after `timeout` (default: 3 s).
   * `.not` watches for at least 3 s, and fails on a call.
   *
   * @example
   * await expect(onSave).toEventuallyHaveBeenCalled();
   */
  toEventuallyHaveBeenCalled(options?: WaitOptions): Promise<void>;
  /**
   * Waits until the spy has been called exactly `times` times. Fails after `timeout` (default: 3 s), or at once if
   * there are more calls. To catch a later call too, add `stableFor`.
   * With 0 it watches for a call, as `refuteReceive` does, or for `timeout` if you give one.
   *
   * @example
   * await expect(onSave).toEventuallyHaveBeenCalledTimes(2);
   */
  toEventuallyHaveBeenCalledTimes(times: number, options?: WaitOptions & WindowOptions): Promise<void>;
  /**
   * Waits until the spy has been called with these arguments. Earlier calls count.
   * Fails after the default timeout (3 s), and `.not` watches for at least that long.
   * To give options, use `assertReceive` or `refuteReceive` on the spy.
   *
   * @example
   * await expect(onSave).toEventuallyHaveBeenCalledWith('report.csv');
   */
  toEventuallyHaveBeenCalledWith(...args: CallPattern<Subject>): Promise<void>;
}
