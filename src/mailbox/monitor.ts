import { time } from '../platform/clock.js';
import { QUIET_PERIOD, RECHECK } from '../platform/durations.js';
import { hasMethod, isObject, isThenable, read } from '../platform/kinds.js';
import { wrongValue } from '../report/usage.js';
import { addListener } from './listen.js';

type Report = (ending: { reason: unknown; value?: unknown }) => void;

function exitReason(code: unknown, signal?: unknown): unknown {
  return signal ?? (code === 0 ? 'normal' : code);
}

export function isChildProcess(value: unknown): value is Record<PropertyKey, unknown> {
  return isObject(value) && 'exitCode' in value && 'signalCode' in value;
}

const hasExited = (child: Record<string, unknown>): boolean => child.exitCode !== null || child.signalCode !== null;

/** When a child exits, Node drops the output that nothing is reading. */
export function hasLostOutput(child: Record<string, unknown>): boolean {
  const outputs = [child.stdout, child.stderr];
  return hasExited(child) && outputs.some((it) => Number(read(it, 'bytesRead')) > Number(read(it, 'readableLength')));
}

function isBeingRead(stream: unknown): boolean {
  if (!isObject(stream) || !stream.readable || !hasMethod(stream, 'listenerCount')) return false;
  return ['data', 'readable'].some((event) => stream.listenerCount(event));
}

/** The listeners and timers that wait for the end of a process or a worker. */
class Watch {
  readonly #stops: (() => void)[] = [];

  constructor(
    private readonly task: Record<PropertyKey, unknown>,
    private readonly report: Report,
  ) {}

  readonly stop = (): void => {
    for (const stop of this.#stops.splice(0)) stop();
  };

  /** Reports after the first `exit`, or at the first `error` that `isFatal` says is the end. */
  untilExit(isFatal: () => boolean): () => void {
    this.#stops.push(
      addListener(this.task, 'exit', (code, signal) => this.untilOutputEnds(exitReason(code, signal))),
      addListener(this.task, 'error', (error) => isFatal() && this.#end(error)),
    );
    return this.stop;
  }

  /** Node may emit `exit` before it has read the task's last output. */
  untilOutputEnds(reason: unknown): () => void {
    this.stop();
    const { stdout, stderr, stdio } = this.task;
    const open = new Set([stdout, stderr, stdio].flat().filter(isBeingRead));
    const wait = (left: number): void => {
      if (open.size === 0 || left <= 0) this.#end(reason);
      else this.#stops.push(time.clock.after(RECHECK.usual, () => wait(left - RECHECK.usual)));
    };
    for (const stream of open) {
      const onClose = (): void => {
        open.delete(stream);
        if (open.size === 0) this.#end(reason);
      };
      this.#stops.push(addListener(stream, 'close', onClose));
    }
    // A process that the task started can hold the output open for ever, so this wait has a limit. It is counted in
    // steps: nothing is read while our event loop is stalled, and a stall then uses up only one step.
    wait(QUIET_PERIOD / 2);
    return this.stop;
  }

  #end(reason: unknown): void {
    this.stop();
    this.report({ reason });
  }
}

/**
 * Calls `report` once when `task` ends, or has ended.
 * If it adds listeners, it returns a function that removes them.
 */
export function watchTask(task: unknown, report: Report): (() => void) | undefined {
  if (isThenable(task)) {
    task.then(
      (value) => report({ reason: 'normal', value }),
      (reason: unknown) => report({ reason }),
    );
  } else if (isChildProcess(task)) {
    const watch = new Watch(task, report);
    // A process that has a pid also reports a failed `kill` or `send` as an error, and lives on.
    if (!hasExited(task)) return watch.untilExit(() => task.pid === undefined);
    return watch.untilOutputEnds(exitReason(task.exitCode, task.signalCode));
  } else if (isObject(task) && 'threadId' in task && 'terminate' in task) {
    if (task.threadId !== -1) return new Watch(task, report).untilExit(() => true);
    // Node does not keep a worker's exit code, and a guess of 'normal' could hide a crash.
    report({ reason: new Error('The worker had ended before it was monitored, so its exit code is unknown.') });
  } else {
    throw wrongValue('The task', 'a promise, a ChildProcess or a Worker', task);
  }
  return undefined;
}
