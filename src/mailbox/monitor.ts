import { time } from '../platform/clock.js';
import { QUIET_PERIOD } from '../platform/durations.js';
import { hasMethod, isObject, isThenable, read } from '../platform/kinds.js';
import { wrongValue } from '../report/usage.js';
import { addListener } from './listen.js';

type Fields = Record<PropertyKey, unknown>;
type Report = (ending: { reason: unknown; value?: unknown }) => void;

export function isChildProcess(value: unknown): value is Fields {
  return isObject(value) && 'exitCode' in value && 'signalCode' in value;
}

const hasExited = (child: Fields): boolean => child.exitCode !== null || child.signalCode !== null;

/** When a child exits, Node drops the output that nothing is reading. */
export function hasLostOutput(child: Fields): boolean {
  const outputs = [child.stdout, child.stderr];
  return hasExited(child) && outputs.some((it) => Number(read(it, 'bytesRead')) > Number(read(it, 'readableLength')));
}

function isBeingRead(stream: unknown): boolean {
  if (!isObject(stream) || !stream.readable || !hasMethod(stream, 'listenerCount')) return false;
  return ['data', 'readable'].some((event) => stream.listenerCount(event));
}

function watchProcess(task: Fields, report: Report): () => void {
  const isChild = isChildProcess(task);
  const stops: (() => void)[] = [];
  const stop = (): void => stops.splice(0).forEach((undo) => undo());
  const end = (reason: unknown): void => {
    stop();
    report({ reason });
  };
  const soon = (action: () => void): void => void stops.push(time.clock.after(QUIET_PERIOD / 4, action));
  let crash: unknown;

  function onError(error: unknown): void {
    // A worker's error can overtake its last messages, which Node delivers just before `exit`.
    if (!isChild) crash = error;
    // A process that has a pid also reports a failed `kill` or `send` as an error, and lives on.
    else if (task.pid === undefined) end(error);
  }

  /** Node may emit `exit` before it has read the task's last output. */
  function onExit(code: unknown, signal: unknown): void {
    const reason = crash ?? signal ?? (code === 0 ? 'normal' : code);
    const open = new Set([task.stdout, task.stderr, task.stdio].flat().filter(isBeingRead));
    if (open.size === 0) return end(reason);
    for (const stream of open) {
      stops.push(addListener(stream, 'close', () => open.delete(stream) && open.size === 0 && end(reason)));
    }
    // A child's child can hold the output open for ever. The limit is two timers, as a stall can use up one with nothing read.
    soon(() => soon(() => end(reason)));
  }

  if (isChild && hasExited(task)) onExit(task.exitCode, task.signalCode);
  else stops.push(addListener(task, 'exit', onExit), addListener(task, 'error', onError));
  return stop;
}

/** Calls `report` once when `task` ends, or has ended. Returns a function that removes its listeners. */
export function watchTask(task: unknown, report: Report): () => void {
  const isWorker = isObject(task) && 'threadId' in task && 'terminate' in task;
  if (isThenable(task)) {
    task.then(
      (value) => report({ reason: 'normal', value }),
      (reason: unknown) => report({ reason }),
    );
  } else if (isWorker && task.threadId === -1) {
    // Node does not keep a worker's exit code, and a guess of 'normal' could hide a crash.
    report({ reason: new Error('The worker had ended before it was monitored, so its exit code is unknown.') });
  } else if (isWorker || isChildProcess(task)) return watchProcess(task, report);
  else throw wrongValue('The task', 'a promise, a ChildProcess or a Worker', task);
  return () => undefined;
}
