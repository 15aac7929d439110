import { type Ending, hasPassed } from '../options/kinds.js';
import { resolveSettings, whenWoken } from '../options/settings.js';
import { currentInstant } from '../platform/clock.js';
import { isError } from '../platform/kinds.js';
import { CallSite, fileNameOf } from '../report/call-site.js';
import { addNote, isWaitError } from '../report/errors.js';
import { indent } from '../report/print.js';
import { isMisuse, misuse, requireProbe } from '../report/usage.js';
import { currentAttempt, holdAsyncContext, possibleAttempts } from '../scope/attempt-scope.js';
import { countAssertion, watchAssertions } from '../scope/expect-state.js';
import { type OwnedWait, type Owner, type Rejecter, watchPromise } from '../scope/owner.js';
import { runner } from '../scope/runner.js';
import { currentTest } from '../scope/test-scope.js';
import { currentFile } from '../scope/timed-scope.js';
import { outerWaitEnded } from './attempt.js';
import { type Call, type Define, nameOfWait, type ThenWatch } from './condition.js';
import { failure } from './failure.js';
import { endedWait } from './for-reporter.js';
import { describeProgress } from './story.js';
import { printThrown } from './thrown.js';
import { Timeline } from './timeline.js';
import { Wait } from './wait.js';

/** Runs a wait, and resolves with the value that passed. Every wait in the package is a call of this. */
export function retry<T>(call: Call, define: Define<T>, thenWatch?: ThenWatch<T>): Promise<T> {
  return new WaitCall(call, thenWatch).start(define);
}

const DROPPED = Symbol('dropped');

/** A wait as its caller and its owner see it: the promise, and all that it must let go of at the end. */
class WaitCall<T> implements OwnedWait {
  readonly rejecters = new Set<Rejecter>();
  readonly #outer = currentAttempt();
  /** The attempts that its pass counts for: the outer one, or in a browser each that is running. */
  readonly #around = possibleAttempts();
  /** An inner wait answers to the outer one, which answers to its test or else to its file. */
  readonly #scope = this.#outer ? undefined : (currentTest() ?? currentFile());
  readonly #owner: Owner | undefined = this.#outer ?? this.#scope;
  readonly #cleanups: (() => unknown)[] = [];
  #wait: Wait<T> | undefined;
  #site: CallSite | undefined;
  #cleanupNote: string | undefined;
  #state: 'waiting' | 'passed' | 'failed' = 'waiting';

  constructor(
    private readonly call: Call,
    private readonly thenWatch: ThenWatch<T> | undefined,
  ) {}

  start(define: Define<T>): Promise<T> {
    const verdict = this.#run(define);
    // A stack costs more than all the rest of a wait that has passed at once.
    if (!this.cannotFail) this.#callSite();
    // The same promise, except that the owner learns whether anything awaits it.
    return this.#owner ? watchPromise(verdict, { owner: this.#owner, wait: this }) : verdict;
  }

  async #run(define: Define<T>): Promise<T> {
    try {
      const result = await this.#begin(this.call, define);
      const watch = this.thenWatch?.();
      if (!watch) return result;
      // The page is not handed back in between, because the test could end meanwhile.
      this.#wait?.timeline.page?.release();
      return await this.#begin(watch.call, watch.define);
    } catch (error) {
      this.#end(false);
      if (error === DROPPED) return await new Promise<never>(() => undefined);
      this.#addContext(error);
      throw error;
    } finally {
      const handedBack = this.#wait?.timeline.handBack();
      if (handedBack) await handedBack;
    }
  }

  /** Checks the options, builds the condition, and starts the loop. */
  #begin(call: Call, define: Define<T>): Promise<T> {
    const calledAt = currentInstant();
    this.#state = 'waiting';
    if (call.counts === 'one') countAssertion();
    const given = resolveSettings(call, this.#outer?.wait.settings.fakeTimers);
    if (this.#owner?.isClosed) throw outerWaitEnded();
    const condition = define(given);
    const settings = (given.wakeOn ?? condition.wakeOn) ? whenWoken(given) : given;
    const timeline = new Timeline(settings, this.#scope, this.#outer?.wait, calledAt);
    const wait = (this.#wait = new Wait(call, condition, timeline, calledAt));
    requireProbe(condition.probe);

    for (const subscribe of [settings.wakeOn, condition.wakeOn]) {
      if (subscribe) this.#cleanups.push(subscribe(() => timeline.wake()));
    }
    this.#owner?.waits.add(this);
    this.#cleanups.push(holdAsyncContext());
    watchAssertions();
    // This comes last, so that an abort finds everything that it has to undo.
    if (settings.signal) this.#stopOnAbort(settings.signal);
    return wait.run((ending) => this.#conclude(wait, ending));
  }

  #stopOnAbort(signal: AbortSignal): void {
    if (signal.aborted) throw signal.reason;
    const onAbort = (): void => this.stop(signal.reason);
    signal.addEventListener('abort', onAbort);
    this.#cleanups.push(() => signal.removeEventListener('abort', onAbort));
  }

  #conclude(wait: Wait<T>, ending: Ending): T | Promise<never> {
    if (!hasPassed(wait.settings.kind, ending)) {
      const rejection = failure(wait, ending, this.#callSite());
      this.#end(false);
      return rejection;
    }
    if (wait.call.counts === undefined) for (const count of wait.finished?.scope.withheld ?? []) count();
    for (const { evidence } of this.#around) evidence.hasAsserted = true;
    this.#end(true);
    return wait.finished?.outcome?.returned?.value as T;
  }

  #end(passed: boolean): void {
    if (this.#state !== 'waiting') return;
    this.#state = passed ? 'passed' : 'failed';
    this.#owner?.waits.delete(this);
    const wait = this.#wait;
    if (!wait) return;
    // An inner wait's time is part of the outer one's.
    if (!this.#outer) runner.onWaitEnd?.(endedWait(wait, passed, () => this.#callSite().place));
    wait.condition.onEnd?.(passed);
    wait.timeline.leave();
    wait.attempt?.abandon();
    wait.end.abortAfter(passed ? wait.finished?.outcome?.returned?.value : undefined);
    for (const cleanup of this.#cleanups.splice(0).reverse()) {
      // One of these is the user's own `unsubscribe`. Its error must neither change the verdict nor stop the others.
      try {
        cleanup();
      } catch (error) {
        this.#cleanupNote = `The function that unsubscribes from "wakeOn" threw:\n${indent(printThrown(error))}`;
      }
    }
  }

  #addContext(error: unknown): void {
    runner.findPage?.()?.explain(error);
    if (this.#cleanupNote && isWaitError(error)) addNote(error, this.#cleanupNote);
    if (isMisuse(error)) return this.#callSite().adopt(error);
    // An error that is not ours says nothing of the wait that it ended. The test adds this note, if it fails with it.
    const judgement = this.#wait?.attempt?.outcome?.judgement;
    if (judgement?.is !== 'fatal' || !judgement.note || judgement.thrown.error !== error || !isError(error)) return;
    const { place } = this.#callSite();
    const where = place ? ` at line ${place.line} of ${fileNameOf(place)}` : '';
    this.#scope?.notes.set(error, `${nameOfWait(this.call)}${where} ${judgement.note}`);
  }

  /** The first call of this must come while the user's call is still on the stack. */
  #callSite(): CallSite {
    return (this.#site ??= new CallSite(this.call.caller));
  }

  // What its owner can do with it.

  get cannotFail(): boolean {
    return this.#state === 'passed' && !this.thenWatch;
  }

  stop(reason: unknown): void {
    this.#wait?.timeline.stop(reason);
    this.#end(false);
  }

  drop(): void {
    this.stop(DROPPED);
    this.#wait?.timeline.page?.release();
  }

  notAwaited({ endName }: Owner): Error {
    const how =
      this.#state === 'passed' ? `it happened to pass before ${endName}` : `it was still waiting when ${endName}`;
    const advice = 'Await or return it, and any function that calls it.';
    const error = misuse(`${nameOfWait(this.call)} was not awaited: ${how}. ${advice}`, Error);
    return this.#site?.stamp(error) ?? Object.assign(error, { stack: String(error) });
  }

  describe(): string {
    return this.#wait ? describeProgress(this.#wait) : '';
  }
}
