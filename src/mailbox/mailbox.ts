import { checkOptionNames } from '../options/names.js';
import { SUBSCRIBE, Wakers } from '../options/wake.js';
import { asArgumentList } from '../patterns/near-miss.js';
import { time } from '../platform/clock.js';
import { QUIET_PERIOD } from '../platform/durations.js';
import { isError, isThenable } from '../platform/kinds.js';
import { PRINT, shorten } from '../report/copy.js';
import { oneLine, printBriefly } from '../report/print.js';
import { misuse, requireBoolean, requireCount, requireFunction, wrongValue } from '../report/usage.js';
import { currentTest } from '../scope/test-scope.js';
import { guard } from './callback.js';
import { explainCloseOrError, explainExit } from './explain.js';
import { linesInto } from './lines.js';
import { addListener, watchCloseAndError } from './listen.js';
import { hasLostOutput, isChildProcess, watchTask } from './monitor.js';
import { mapInto, pipeInto, type Sink } from './pipe.js';
import { Queue } from './queue.js';
import { QUEUE } from './source.js';
import type { Mailbox, MailboxOptions } from './types.js';

const OUTPUT_LOST = 'That was before it was piped, so its output is gone. Call pipe right after starting it.';
const SOURCE_ENDED = 'its source ended';

type UntilStopped = <Args extends unknown[]>(listener: (...args: Args) => void) => (...args: Args) => void;

let refs = 0;

/** Makes a failure show `text()` in place of `value`. */
function printedAs<T extends object>(value: T, text: (this: T) => string): T {
  return Object.defineProperty(value, PRINT, { value: text });
}

class QueueMailbox {
  readonly #queue: Queue;
  readonly #limit: number;
  readonly #wakers = new Wakers();
  /** For each listener, pipe and monitor, the function that stops it. */
  readonly #stops = new Set<() => void>();
  /** The refs of the monitored processes and workers that have yet to end. */
  readonly #running = new Set<symbol>();
  #hasSourceEnded = false;

  constructor(name: string | undefined, limit: number) {
    this.#queue = new Queue(name === undefined ? 'the mailbox' : `the mailbox "${oneLine(name)}"`);
    this.#limit = limit;
    Object.defineProperties(this, {
      [QUEUE]: { value: this.#queue },
      [SUBSCRIBE]: { value: this.#wakers.subscribe },
      [Symbol.toStringTag]: { value: 'Mailbox' },
      [PRINT]: { value: () => this.#queue.name },
    });
  }

  get size(): number {
    return this.#queue.list.size;
  }

  get messages(): unknown[] {
    return this.#queue.list.latest().map(({ content }) => content.asSent);
  }

  readonly send = (message: unknown): void => {
    const queue = this.#queue;
    if (queue.closed) return;
    if (this.size < this.#limit) {
      queue.add(message);
      return this.#wakers.wakeAll();
    }
    const text = `More messages were sent than ${queue.name} may hold: its limit is ${this.#limit}.`;
    queue.overflow = { error: misuse(`${text} Receive them sooner, or raise "limit".`, RangeError) };
    this.close();
  };

  readonly clear = (): void => this.#queue.drop();

  callback(impl: unknown = () => undefined): (...args: unknown[]) => unknown {
    const guarded = guard(requireFunction('The argument of callback()', impl), this.#queue);
    const { send } = this;
    return function (this: unknown, ...args) {
      send(asArgumentList(args));
      return guarded.apply(this, args);
    };
  }

  deferred(): (...args: unknown[]) => Promise<unknown> {
    return (...args) =>
      new Promise((resolve, reject) => {
        for (const answer of [resolve, reject]) printedAs(answer, () => '…');
        const call = printedAs({ args: asArgumentList(args), resolve, reject }, function () {
          return `{"args": ${printBriefly(this.args)}}`;
        });
        this.send(call);
      });
  }

  listen(target: unknown, event: unknown, options?: unknown): () => void {
    const { map } = checkOptionNames(options, ['map']);
    const [queue, source] = [this.#queue, { event }];
    return this.#addSource((untilStopped) => {
      const remove = addListener(target, event, untilStopped(mapInto({ next: this.send, error: this.#fail }, map)));
      const unwatch = watchCloseAndError(target as object, (name, args) => {
        if (name !== event) queue.note(explainCloseOrError(name, args));
      });
      queue.sources.add(source);
      return [remove, unwatch, () => queue.sources.delete(source)];
    });
  }

  pipe(source: unknown, options?: unknown): () => void {
    const { lines = false, map, close = false } = checkOptionNames(options, ['lines', 'map', 'close']);
    requireBoolean('Option "lines"', lines);
    requireBoolean('Option "close"', close);
    const queue = this.#queue;
    const isChild = isChildProcess(source);
    const streams = isChild ? [source.stdout, source.stderr].filter(Boolean) : [source];
    if (streams.length === 0) throw misuse("This child process has no output to read. Start it with stdio: 'pipe'.");
    // A child has ended when it has exited and its outputs have ended, which a child of its own can put off.
    let partsLeft = streams.length + Number(isChild);
    const onPartEnd = (): void => {
      if (--partsLeft > 0) return;
      if (close) this.#closeForSource();
      else if (!isChild) queue.note(`A source piped into ${queue.name} ended.`);
    };
    return this.#addSource((untilStopped) => {
      const send = mapInto({ next: this.send, error: this.#fail }, map);
      const next = untilStopped((value: unknown) => send(value));
      const sink: Sink = { next, error: untilStopped(this.#fail), complete: untilStopped(onPartEnd) };
      const stops = streams.map((stream) => (lines ? this.#pipeLines(stream, sink, map) : pipeInto(stream, sink)));
      return isChild ? [...stops, this.#watchPipedChild(source, onPartEnd)] : stops;
    });
  }

  monitor(task: unknown): symbol {
    // A symbol, because patterns compare objects by value and could not tell two refs apart.
    const ref = Symbol(`ref ${++refs}`);
    const onEnd = (ending: { reason: unknown }): void => {
      if (this.#running.delete(ref)) this.#queue.note(explainExit('A monitored', task, ending.reason));
      this.send({ type: 'down', ref, ...ending });
      if (this.#hasSourceEnded && this.#running.size === 0) this.close(SOURCE_ENDED);
    };
    if (!isThenable(task)) this.#running.add(ref);
    this.#addSource((untilStopped) => [watchTask(task, untilStopped(onEnd)), () => this.#running.delete(ref)]);
    return ref;
  }

  close(reason?: unknown): void {
    const text = isError(reason) ? reason.message : reason;
    const why = typeof text === 'string' ? oneLine(shorten(text, 400)) : text !== undefined && printBriefly(text);
    this.#queue.closed ??= { why: `${this.#queue.name} is closed${why ? `: ${why}` : ''}` };
    for (const stop of this.#stops) stop();
    this.#queue.wakeAll();
    this.#wakers.wakeAll();
  }

  #pipeLines(stream: unknown, sink: Sink, map: unknown): () => void {
    const lines = linesInto(sink);
    const stop = pipeInto(stream, lines);
    const source = { line: lines.line, map };
    if (!this.#queue.closed) this.#queue.sources.add(source);
    return () => {
      stop();
      // A closed mailbox keeps the line so far, for refutations to examine and failures to show.
      if (!this.#queue.closed) this.#queue.sources.delete(source);
    };
  }

  #watchPipedChild(child: Record<string, unknown>, onExit: () => void): () => void {
    const isOutputLost = hasLostOutput(child);
    return watchTask(child, ({ reason }) => {
      const exit = explainExit('The piped', child, reason);
      // It could not be started. After its `error` event, only a negative exit code tells of that.
      if (isError(reason)) this.#fail(reason);
      if (Number(child.exitCode) < 0) this.#fail(new Error(`The process could not start (error ${String(reason)}).`));
      if (isOutputLost) this.#fail(misuse(`${exit} ${OUTPUT_LOST}`, Error));
      this.#queue.hasCrashedSource ||= reason !== 'normal';
      this.#queue.note(exit);
      onExit();
    });
  }

  readonly #fail = (error: unknown): void => {
    this.#queue.sourceFailure ??= { error };
    this.#queue.wakeAll();
  };

  /** A process closes its output just before it exits. The mailbox waits a moment, so a failure can show the exit code. */
  #closeForSource(): void {
    if (this.#running.size === 0) return this.close(SOURCE_ENDED);
    this.#hasSourceEnded = true;
    this.#stops.add(time.clock.after(QUIET_PERIOD, () => this.close(SOURCE_ENDED)));
  }

  /**
   * Starts a source, which stops with the mailbox or with the test that started it. `start` returns what to undo then.
   * Not every source can be unsubscribed from, so `untilStopped` makes a listener deaf.
   */
  #addSource(start: (untilStopped: UntilStopped) => (() => unknown)[]): () => void {
    let isStopped = false;
    const undos = start(
      (listener) =>
        (...args) =>
          void (isStopped || listener(...args)),
    );
    const stop = (): void => {
      isStopped = true;
      forget?.();
      if (this.#stops.delete(stop)) for (const undo of undos) undo();
    };
    const forget = currentTest()?.onEnd(stop);
    this.#stops.add(stop);
    if (this.#queue.closed) stop();
    return stop;
  }
}

/**
 * Makes a mailbox, which keeps each message until the test receives it. Make it before the work starts.
 *
 * @example
 * const events = createMailbox<string>();
 * worker.onProgress(events.send);
 * await assertReceive(events, 'done');
 */
export function createMailbox<T = unknown>(options?: MailboxOptions): Mailbox<T> {
  const { name, limit = 1_000_000 } = checkOptionNames(options, ['name', 'limit']);
  if (name !== undefined && typeof name !== 'string') throw wrongValue('Option "name"', 'a string', name);
  return new QueueMailbox(name, requireCount('Option "limit"', limit, 1)) as unknown as Mailbox<T>;
}
