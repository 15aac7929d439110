import { type Ending, hasPassed } from '../options/kinds.js';
import { resolveSettings, whenWoken } from '../options/settings.js';
import { isNotYet } from '../patterns/errors.js';
import { Referee } from '../patterns/judgement.js';
import { currentInstant } from '../platform/clock.js';
import { isError } from '../platform/kinds.js';
import { CallSite } from '../report/call-site.js';
import { addNote, isWaitError } from '../report/errors.js';
import { indent } from '../report/print.js';
import { isMisuse, misuse, requireProbe } from '../report/usage.js';
import { type AttemptScope, currentAttempt, holdAsyncContext, possibleAttempts } from '../scope/attempt-scope.js';
import { countAssertion, watchAssertions } from '../scope/expect-state.js';
import { type OwnedWait, type Owner, type Rejecter, watchPromise } from '../scope/owner.js';
import { runner } from '../scope/runner.js';
import { currentTest } from '../scope/test-scope.js';
import { currentFile, type TimedScope } from '../scope/timed-scope.js';
import type { Companion } from '../time/companion.js';
import { outerWaitEnded } from './attempt.js';
import { type Call, type Define, nameOfWait } from './condition.js';
import { failure } from './failure.js';
import { endedWait, recordOf } from './for-reporter.js';
import { loop } from './loop.js';
import { describeProgress } from './story.js';
import { nameAt, notRetried, printThrown } from './thrown.js';
import { Timeline } from './timeline.js';
import { Progress } from './wait.js';

const DROPPED = Symbol('dropped');

/** The later parts of a wait. Each is asked for when the one before has passed. To their owner, all are one wait. */
export type Sequel<T> = Iterable<{ call: Call; define: Define<T> }>;

/** One wait, from its options to its verdict, with all that it must let go of at the end. */
class Wait<T> implements OwnedWait {
  readonly rejecters = new Set<Rejecter>();
  readonly #outer: AttemptScope | undefined = currentAttempt();
  readonly #around = possibleAttempts();
  /** An inner wait answers to the outer one, which answers to its test or else to its file. */
  readonly #scope: TimedScope | undefined = this.#outer ? undefined : (currentTest() ?? currentFile());
  readonly #owner: Owner | undefined = this.#outer ?? this.#scope;
  readonly #cleanups: (() => unknown)[] = [];
  #progress: Progress<T> | undefined;
  #site: CallSite | undefined;
  #cleanupNote: string | undefined;
  #state: 'waiting' | 'passed' | 'failed' = 'waiting';

  constructor(private call: Call) {}

  start(define: Define<T>, sequel: Sequel<T> | undefined): Promise<T> {
    const verdict = this.#run(define, sequel);
    // A stack costs more than all the rest of a wait that has passed at once.
    if (this.#state !== 'passed' || sequel) this.#callSite();
    // The same promise, except that the owner learns whether anything awaits it.
    return this.#owner ? watchPromise(verdict, { owner: this.#owner, wait: this }) : verdict;
  }

  async #run(define: Define<T>, sequel: Sequel<T> = []): Promise<T> {
    try {
      let result = await this.#runPart(define);
      for (const part of sequel) {
        // A page is not handed back between two parts, because the test could end meanwhile.
        this.#release();
        this.call = part.call;
        this.#state = 'waiting';
        result = await this.#runPart(part.define);
      }
      return result;
    } catch (error) {
      this.#end(false);
      if (error === DROPPED) return await new Promise<never>(() => undefined);
      this.#explain(error);
      if (this.#cleanupNote && isWaitError(error)) addNote(error, this.#cleanupNote);
      if (isMisuse(error)) this.#callSite().adopt(error);
      else if (isError(error)) this.#leaveNote(error);
      throw error;
    } finally {
      const companions = this.#companions;
      if (companions.length > 0) {
        await Promise.all(companions.map(async (companion) => companion.handBack?.())).finally(() => this.#release());
      }
    }
  }

  #runPart(define: Define<T>): Promise<T> {
    const progress = this.#begin(define);
    return loop(progress, (ending) => this.#conclude(ending, progress));
  }

  stop(reason: unknown): void {
    this.#progress?.timeline.stop(reason);
    this.#end(false);
  }

  drop(): void {
    this.stop(DROPPED);
    this.#release();
  }

  notAwaited({ endName }: Owner): Error {
    const how =
      this.#state === 'passed' ? `it happened to pass before ${endName}` : `it was still waiting when ${endName}`;
    const error = misuse(
      `${nameOfWait(this.call)} was not awaited: ${how}. Await or return it, and any function that calls it.`,
      Error,
    );
    return this.#site?.stamp(error) ?? Object.assign(error, { stack: String(error) });
  }

  describe(): string {
    return this.#progress ? describeProgress(recordOf(this.#progress)) : '';
  }

  get #companions(): Companion[] {
    return this.#progress?.timeline.companions ?? [];
  }

  #explain(error: unknown): void {
    for (const companion of this.#companions) companion.explain?.(error);
  }

  #release(): void {
    for (const companion of this.#companions.splice(0)) companion.release?.();
  }

  /** An error that is not ours says nothing of the wait that it ended. The test adds this note, if it fails with it. */
  #leaveNote(error: Error): void {
    const isFromAttempt = error === this.#progress?.attempt?.outcome?.judgement.thrown?.error && !isNotYet(error);
    const story = this.#progress?.condition.explainSourceError?.(error);
    const text = isFromAttempt ? notRetried(error) : story && `got this error from its source.\n\n${indent(story)}`;
    if (text) this.#scope?.notes.set(error, `${nameAt(nameOfWait(this.call), this.#callSite().place)} ${text}`);
  }

  /** The first call of this must come while the user's call is still on the stack. */
  #callSite(): CallSite {
    return (this.#site ??= new CallSite(this.call.caller));
  }

  #begin(define: Define<T>): Progress<T> {
    const { call } = this;
    const calledAt = currentInstant();
    const owner = this.#owner;
    if (call.counts === 'one') countAssertion();
    const given = resolveSettings(call, this.#outer?.inherited.fakeTimers);
    if (owner?.isClosed) throw outerWaitEnded();
    const referee = new Referee(given.kind);
    const condition = define(given, referee);
    const settings = (given.wakeOn ?? condition.wakeOn) ? whenWoken(given) : given;
    const timeline = new Timeline(settings, this.#scope, this.#outer !== undefined);
    const progress = (this.#progress = new Progress(call, condition, referee, timeline, this.#scope, calledAt));
    requireProbe(condition.probe);

    for (const subscribe of [settings.wakeOn, condition.wakeOn]) {
      if (subscribe) this.#cleanups.push(subscribe(() => timeline.wake()));
    }
    owner?.waits.add(this);
    this.#cleanups.push(holdAsyncContext());
    watchAssertions();
    // This comes last, so that an abort finds everything that it has to undo.
    if (settings.signal) this.#stopOnAbort(settings.signal);
    return progress;
  }

  #stopOnAbort(signal: AbortSignal): void {
    if (signal.aborted) throw signal.reason;
    const onAbort = (): void => this.stop(signal.reason);
    signal.addEventListener('abort', onAbort);
    this.#cleanups.push(() => signal.removeEventListener('abort', onAbort));
  }

  #conclude(ending: Ending, progress: Progress<T>): T | Promise<never> {
    if (!hasPassed(progress.settings.kind, ending)) {
      this.#explain(progress.miss?.judgement.thrown?.error);
      const rejection = failure(recordOf(progress), ending, this.#callSite(), progress.settings.onTimeout);
      this.#end(false);
      return rejection;
    }
    const { finished } = progress;
    if (!this.call.counts) for (const count of finished?.scope.withheld ?? []) count();
    for (const { evidence } of this.#around) evidence.hasAsserted = true;
    this.#end(true);
    return finished?.outcome?.returned?.value as T;
  }

  #end(passed: boolean): void {
    if (this.#state !== 'waiting') return;
    this.#state = passed ? 'passed' : 'failed';
    this.#owner?.waits.delete(this);
    const progress = this.#progress;
    if (!progress) return;
    // An inner wait's time is part of the outer one's.
    if (!this.#outer) runner.onWaitEnd?.(endedWait(progress, passed, () => this.#callSite().place));
    progress.condition.onEnd?.(passed);
    for (const companion of this.#companions) companion.leave?.();
    progress.attempt?.abandon();
    progress.end.abortAfter(passed ? progress.finished?.outcome?.returned?.value : undefined);
    for (const cleanup of this.#cleanups.splice(0).reverse()) {
      // One of these is the user's own `unsubscribe`. Its error must neither change the verdict nor stop the others.
      try {
        cleanup();
      } catch (error) {
        this.#cleanupNote = `The function that unsubscribes from "wakeOn" threw:\n${indent(printThrown(error))}`;
      }
    }
  }
}

/** Runs a wait, and resolves with the value that passed. Every wait in the package is a call of this. */
export function retry<T>(call: Call, define: Define<T>, sequel?: Sequel<T>): Promise<T> {
  return new Wait<T>(call).start(define, sequel);
}
