import { checkOptionNames } from '../options/names.js';
import { SUBSCRIBE, Wakers } from '../options/wake.js';
import { asArgumentList } from '../patterns/near-miss.js';
import { time } from '../platform/clock.js';
import { QUIET_PERIOD } from '../platform/durations.js';
import { isError, isThenable } from '../platform/kinds.js';
import { misuse, requireBoolean, requireCount, requireFunction, wrongValue } from '../report/usage.js';
import { currentTest } from '../scope/test-scope.js';
import { guard } from './callback.js';
import { explainExit, explainFate } from './explain.js';
import { linesInto } from './lines.js';
import { addListener, watchFate } from './listen.js';
import { hasLostOutput, isChildProcess, watchTask } from './monitor.js';
import { mapInto, pipeInto, type Sink } from './pipe.js';
import { Queue } from './queue.js';
import { QUEUE } from './source.js';
import type { Mailbox, MailboxOptions } from './types.js';

/** How a pipe makes messages of what its source gives. */
interface Reading {
  lines: boolean;
  map: unknown;
}

const OUTPUT_LOST = 'That was before it was piped, so its output is gone. Call pipe right after starting it.';

let refs = 0;

class QueueMailbox {
  readonly #queue: Queue;
  readonly #limit: number;
  readonly #wakers = new Wakers();
  /** For each listener, pipe and monitor that feeds the mailbox, the function that stops it. */
  readonly #feeds = new Set<() => void>();
  /** The refs of the monitored processes and workers that have yet to end. */
  readonly #running = new Set<symbol>();

  constructor(name: string | undefined, limit: number) {
    this.#queue = new Queue(name === undefined ? 'the mailbox' : `the mailbox "${name}"`);
    this.#limit = limit;
    Object.defineProperties(this, {
      [QUEUE]: { value: this.#queue },
      [SUBSCRIBE]: { value: this.#wakers.subscribe },
      [Symbol.toStringTag]: { value: 'Mailbox' },
    });
  }

  get size(): number {
    return this.#queue.list.size;
  }

  get messages(): unknown[] {
    return this.#queue.list.latestSlots(Infinity).map(({ message }) => message);
  }

  readonly send = (message: unknown): void => {
    const queue = this.#queue;
    if (queue.state.is !== 'open') return;
    if (this.size < this.#limit) {
      queue.add(message);
      this.#wakers.wakeAll();
    } else {
      const advice = 'Receive them sooner, or raise "limit".';
      const text = `More messages were sent than ${queue.name} may hold: its limit is ${this.#limit}. ${advice}`;
      queue.state = { is: 'overflowed', error: misuse(text, RangeError) };
      this.#shutDown();
    }
  };

  readonly clear = (): void => {
    // A refutation that is running must still see what was sent a moment ago.
    this.#queue.serve();
    this.#queue.list.clear();
  };

  callback(impl: unknown = () => undefined): (...args: unknown[]) => unknown {
    const guarded = guard(requireFunction('The argument of callback()', impl), this.#queue);
    const { send } = this;
    return function (this: unknown, ...args) {
      send(asArgumentList(args));
      return guarded.apply(this, args);
    };
  }

  deferred(): (...args: unknown[]) => Promise<unknown> {
    return (...args) => new Promise((resolve, reject) => this.send({ args: asArgumentList(args), resolve, reject }));
  }

  listen(target: unknown, event: unknown, options?: unknown): () => void {
    const { map } = checkOptionNames(options, ['map']);
    const queue = this.#queue;
    const remove = addListener(target, event, mapInto({ next: this.send, error: this.#fail }, map));
    const unwatch = watchFate(target as object, (fate, args) => fate !== event && queue.tell(explainFate(fate, args)));
    queue.events.push(event);
    return this.#feed(() => {
      queue.events.splice(queue.events.indexOf(event), 1);
      remove();
      unwatch();
    });
  }

  pipe(source: unknown, options?: unknown): () => void {
    const { lines = false, map, close = false } = checkOptionNames(options, ['lines', 'map', 'close']);
    const reading = { map, lines: requireBoolean('Option "lines"', lines) };
    const onEnd = requireBoolean('Option "close"', close) ? () => this.#closeForSource() : () => undefined;
    if (isChildProcess(source)) return this.#pipeChild(source, reading, onEnd);
    return this.#pipeStream(source, reading, () => {
      this.#queue.endedSources++;
      onEnd();
    });
  }

  monitor(task: unknown): symbol {
    // A symbol, because patterns compare objects by value and could not tell two refs apart.
    const ref = Symbol(`ref ${++refs}`);
    let hasEnded = false;
    const stopWatching = watchTask(task, (ending) => {
      hasEnded = true;
      if (!isThenable(task)) this.#queue.tell(explainExit('A monitored process', ending.reason));
      this.send({ type: 'down', ref, ...ending });
      this.#running.delete(ref);
      if (this.#queue.state.is === 'closing' && this.#running.size === 0) this.#shutDown();
    });
    if (stopWatching && !hasEnded) {
      this.#running.add(ref);
      this.#feed(stopWatching);
    }
    return ref;
  }

  close(reason?: unknown): void {
    if (this.#queue.state.is === 'open') this.#queue.state = { is: 'closed', reason };
    this.#shutDown();
  }

  #pipeChild(child: Record<string, unknown>, reading: Reading, onEnd: () => void): () => void {
    const outputs = [child.stdout, child.stderr].filter(Boolean);
    if (outputs.length === 0) throw misuse("This child process has no output to read. Start it with stdio: 'pipe'.");
    const isOutputLost = hasLostOutput(child);
    const stops = outputs.map((output) => this.#pipeStream(output, reading, () => undefined));
    const stopWatching = watchTask(child, ({ reason }) => {
      // It could not be started. After its `error` event, only a negative exit code tells of that.
      if (isError(reason)) this.#fail(reason);
      if (Number(child.exitCode) < 0) this.#fail(new Error(`The process could not start (error ${String(reason)}).`));
      if (isOutputLost) this.#fail(misuse(`${explainExit('The process', reason)} ${OUTPUT_LOST}`, Error));
      this.#queue.hasCrashedSource ||= reason !== 'normal';
      this.#queue.tell(explainExit('The piped process', reason));
      onEnd();
    });
    if (stopWatching) stops.push(this.#feed(stopWatching));
    return () => stops.forEach((stop) => stop());
  }

  #pipeStream(source: unknown, { lines, map }: Reading, complete: () => void): () => void {
    const { unendedLines } = this.#queue;
    const send = mapInto({ next: this.send, error: this.#fail }, map);
    const sink: Sink = { next: (value) => send(value), error: this.#fail, complete };
    const onRest = (line: string): void => {
      if (line) unendedLines.set(sink, { line, map });
      else unendedLines.delete(sink);
    };
    const stop = pipeInto(source, lines ? linesInto(sink, onRest) : sink);
    return this.#feed(() => {
      stop();
      // A closed mailbox keeps the line, for refutations to examine and failures to show.
      if (this.#queue.state.is === 'open') onRest('');
    });
  }

  readonly #fail = (error: unknown): void => {
    this.#queue.sourceFailure ??= { error };
    this.#queue.wakeAll();
  };

  /**
   * A process closes its output just before it exits.
   * Receives wait a moment longer, so a failure can show the exit code.
   */
  #closeForSource(): void {
    const queue = this.#queue;
    if (queue.state.is !== 'open') return;
    if (this.#running.size === 0) return this.close('its source ended');
    queue.state = { is: 'closing', reason: 'its source ended' };
    this.#feeds.add(time.clock.after(QUIET_PERIOD, () => this.#shutDown()));
  }

  #shutDown(): void {
    if (this.#queue.state.is === 'closing') this.#queue.state.is = 'closed';
    for (const stop of this.#feeds) stop();
    this.#queue.wakeAll();
    this.#wakers.wakeAll();
  }

  /** Ends a feed with the mailbox or with the test that started it, whichever comes first. */
  #feed(unsubscribe: () => void): () => void {
    const stop = (): void => {
      forget?.();
      if (this.#feeds.delete(stop)) unsubscribe();
    };
    const forget = currentTest()?.onEnd(stop);
    this.#feeds.add(stop);
    if (this.#queue.state.is !== 'open') stop();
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
