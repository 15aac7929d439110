import { isOnlyDateFaked } from '../fake-time/fake-clock.js';
import { formatDuration } from '../print/print.js';
import type { WaitRecord } from './record.js';

/** What a fake clock did in a wait that failed, and what it would have done next. */
export function whatTheClockDid({ fake, fakeTimers, kind, timeLimit, elapsed }: WaitRecord): string | undefined {
  if (!fake) {
    const advice = 'Code that waits for a time never gets there. Fake the timers too, or move the date in the test.';
    return isOnlyDateFaked() ? `Only Date is faked, so the fake clock never moved. ${advice}` : undefined;
  }
  const { isInstalled, moved, nextTimerAt, overtaken } = fake;
  if (fakeTimers === 'hold') {
    return isInstalled ? "Timers are faked, and fakeTimers: 'hold' kept their clock still." : undefined;
  }
  const isOutOfReach = kind === 'eventually' && moved >= timeLimit && nextTimerAt < Infinity;
  return [
    moved > 0 && `The fake clock moved ${formatDuration(moved)} in ${formatDuration(elapsed)} of real time.`,
    isOutOfReach && `A fake timer is due at ${formatDuration(nextTimerAt)}. To reach it, raise "timeout".`,
    overtaken.length > 0 &&
      `The clock jumped ahead of real work that was still open (a ${overtaken.join(', a ')}). ` +
        "If a timer raced it, try fakeTimers: 'realtime'.",
  ]
    .filter(Boolean)
    .join('\n');
}
