import type { ReceiveOptions } from '../src/mailbox/receive.js';
import type { MessageOf } from '../src/mailbox/types.js';
import type { WaitOptions, WindowOptions } from '../src/options/types.js';
import type { OrWhileGeneric } from '../src/patterns/generic.js';
import type { Expected, FailOn, Pattern, Widened } from '../src/patterns/types.js';
import type { BlockCheck } from '../src/waits/block-types.js';

// `Awaited` comes last because it would hide a helper's type parameter.
type ValueOf<Subject> = unknown extends Subject
  ? unknown
  : Subject extends (...args: never[]) => PromiseLike<infer Result> | infer Result
    ? Result
    : Subject extends (...args: never[]) => infer Thenable
      ? Awaited<Thenable>
      : never;

/** No subject has this type: it is here to be read in the compiler's error. */
type PassAFunction = 'The subject must be a function, as in expect(() => job.status).';

/** What `this` must be for the subject to be a probe. */
type AsProbe<Subject> = unknown extends Subject
  ? unknown
  : [Subject] extends [(...args: never[]) => unknown]
    ? unknown
    : PassAFunction;

type AsBlock<Subject> = AsProbe<Subject> & BlockCheck<ValueOf<Subject>>;

type ValuePattern<Subject> = Pattern<Widened<ValueOf<Subject>>>;

type MessagePattern<Subject> = Pattern<unknown extends Subject ? unknown : MessageOf<Subject>> | undefined;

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
   * Waits until the probe's value matches `pattern`, or with no arguments until the block passes.
   * Under `.not` it must never do so within `timeout`.
   *
   * @example
   * await expect(() => job.status).toEventually('done');
   */
  toEventually(
    this: AsProbe<Subject>,
    pattern: ValuePattern<Subject>,
    options?: WaitOptions & FailOn<Widened<ValueOf<Subject>>>,
  ): Promise<void>;
  toEventually(this: AsBlock<Subject>): Promise<void>;
  /**
   * Waits until the block passes.
   *
   * @example
   * await expect(() => expect(log).toContain('ready')).toEventuallyPass({ timeout: '5s' });
   */
  toEventuallyPass(this: AsBlock<Subject>, options?: WaitOptions): Promise<void>;
  /**
   * Checks that the probe's value matches for all of `duration`, or with no arguments that the block passes.
   *
   * @example
   * await expect(() => socket.isOpen).toConsistently(true, { duration: '500ms' });
   */
  toConsistently(this: AsProbe<Subject>, pattern: ValuePattern<Subject>, options?: WindowOptions): Promise<void>;
  toConsistently(this: AsBlock<Subject>): Promise<void>;
  /**
   * Takes the oldest matching message from a mailbox or a spy, waiting if need be.
   *
   * @example
   * await expect(mailbox).toReceive(like({ type: 'saved' }));
   */
  toReceive(
    pattern?: MessagePattern<Subject>,
    options?: ReceiveOptions & FailOn<unknown extends Subject ? unknown : MessageOf<Subject>>,
  ): Promise<void>;
  /**
   * Takes the oldest matching message, which must be there already.
   *
   * @example
   * expect(mailbox).toHaveReceived('done');
   */
  toHaveReceived(pattern?: MessagePattern<Subject>): void;
  /**
   * Waits until the spy has been called. Earlier calls count.
   *
   * @example
   * await expect(onSave).toEventuallyHaveBeenCalled();
   */
  toEventuallyHaveBeenCalled(options?: WaitOptions): Promise<void>;
  /**
   * Waits until the spy has been called exactly `times` times, and fails at once past that.
   * With 0 and a `timeout`, it watches for that long.
   *
   * @example
   * await expect(onSave).toEventuallyHaveBeenCalledTimes(2);
   */
  toEventuallyHaveBeenCalledTimes(times: number, options?: WaitOptions): Promise<void>;
  /**
   * Waits until the spy has been called with these arguments. Earlier calls count.
   *
   * @example
   * await expect(onSave).toEventuallyHaveBeenCalledWith('report.csv');
   */
  toEventuallyHaveBeenCalledWith(...args: CallPattern<Subject>): Promise<void>;
}
