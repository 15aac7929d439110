import { wrongValue } from '../support/usage.js';
import { isObject, isThenable } from '../support/values.js';
import { addListener } from './listen.js';

type Report = (ending: { reason: unknown; value?: unknown }) => void;

function exitReason(code: unknown, signal?: unknown): unknown {
  return signal ?? (code === 0 ? 'normal' : code);
}

/** Reports at the first `exit`, or at the first `error` that `isFatal` says is the end. */
function onExit(task: unknown, isFatal: () => boolean, report: Report): () => void {
  const stops = [
    addListener(task, 'exit', (code, signal) => end(exitReason(code, signal))),
    addListener(task, 'error', (error) => isFatal() && end(error)),
  ];
  const stop = (): void => stops.forEach((remove) => remove());
  function end(reason: unknown): void {
    stop();
    report({ reason });
  }
  return stop;
}

/** Calls `report` once when `task` ends, or has ended. Returns a function that stops listening, if it does. */
export function watchTask(task: unknown, report: Report): (() => void) | undefined {
  if (isThenable(task)) {
    task.then(
      (value) => report({ reason: 'normal', value }),
      (reason: unknown) => report({ reason }),
    );
  } else if (isObject(task) && 'exitCode' in task && 'signalCode' in task) {
    // A process that has a pid also reports a failed `kill` or `send` as an error, and lives on.
    if (task.exitCode === null && task.signalCode === null) return onExit(task, () => task.pid === undefined, report);
    report({ reason: exitReason(task.exitCode, task.signalCode) });
  } else if (isObject(task) && 'threadId' in task && 'terminate' in task) {
    if (task.threadId !== -1) return onExit(task, () => true, report);
    // Node does not keep a worker's exit code, and a guess of 'normal' could hide a crash.
    report({ reason: new Error('The worker had ended before it was monitored, so its exit code is unknown.') });
  } else {
    throw wrongValue('The task', 'a promise, a ChildProcess or a Worker', task);
  }
  return undefined;
}
