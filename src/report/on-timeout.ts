import { time } from '../platform/clock.js';
import { bound, formatDuration, indent, printBriefly } from '../print/print.js';
import { printThrown } from './thrown.js';

/** Runs the `onTimeout` option for at most `limit` milliseconds, and says what came of it. */
export function runOnTimeout(onTimeout: () => unknown, limit: number): Promise<string | undefined> {
  return new Promise((resolve) => {
    const cancel = time.clock.after(limit, () => resolve(`onTimeout did not finish within ${formatDuration(limit)}.`));
    void Promise.resolve()
      .then(onTimeout)
      .then(
        (result) =>
          result === undefined
            ? undefined
            : `onTimeout:\n${indent(typeof result === 'string' ? bound(result) : printBriefly(result))}`,
        (error: unknown) => `onTimeout threw:\n${indent(printThrown(error))}`,
      )
      .then((text) => {
        cancel();
        resolve(text);
      });
  });
}
