import type { WaitOnFakeClock } from '../fake-time/wait-on-fake-clock.js';
import type { Budget } from '../platform/budget.js';
import { currentInstant, testClockSpeed, time } from '../platform/clock.js';
import { QUIET_PERIOD } from '../platform/durations.js';
import { type PendingTimer, pendingTimers } from '../platform/timers.js';
import type { Room } from '../scope/attempt-scope.js';

/** How far ahead a fake timer may be due. */
const FAKE_REACH = 3_600_000;

/** How often the timers that earlier ones have set are awaited in turn. A timer that sets itself again ends here. */
const GENERATIONS = 3;

/** The timers of one clock that a watch is waiting for. */
class AwaitedTimers {
  /** When each is due. */
  #due = new Map<object, number>();
  readonly #intervalsThatRan = new WeakSet<object>();
  /** Milliseconds until the last is due, or `undefined` if there is none. */
  untilLast: number | undefined;

  /** Forgets the timers that are gone or due beyond `reach`, and perhaps adds new ones. Says whether one has run. */
  update(pending: PendingTimer[], now: number, reach: number, admitsNew: boolean): boolean {
    const gone = this.#due;
    this.#due = new Map();
    this.untilLast = undefined;
    for (const { id, dueAt, repeats } of pending) {
      // Node counts whole milliseconds, so an interval's next tick is at least one later.
      if (repeats && dueAt >= (gone.get(id) ?? Infinity) + 0.5) this.#intervalsThatRan.add(id);
      if (this.#intervalsThatRan.has(id) || !(gone.delete(id) || admitsNew) || dueAt - now > reach) continue;
      this.#due.set(id, dueAt);
      this.untilLast = Math.max(this.untilLast ?? 0, dueAt - now);
    }
    // A timer that went before its time was cleared.
    return [...gone.values()].some((dueAt) => dueAt <= now + 1);
  }
}

/**
 * Keeps a watch whose call states no length going until the pending timers have run. With a retry that is due in 400 ms:
 *
 *     0 to 100 ms    the minimum, in which it notes the timer
 *     100 to 400 ms  it waits for that timer
 *     400 to 500 ms  a tail, in which a request can arrive, and in which it notes the next generation of timers
 */
export class AddedWatch {
  /** The real time at which it ends, whatever is pending. It is set when the watch goes beyond its minimum. */
  endsAt = Infinity;
  hasBegun = false;
  readonly #real = new AwaitedTimers();
  readonly #fake = new AwaitedTimers();
  #tails = 0;
  /** The tail of the timer that ran last, unless that has been watched. */
  #tail: Budget | undefined;
  #nextLookAt = -Infinity;

  constructor(
    /** The default `timeout`. */
    private readonly longest: number,
    private readonly wait: {
      readonly budget: Budget;
      readonly fakeClock: WaitOnFakeClock | undefined;
      readonly room: Room;
      open(kind: Budget['kind'], length: number): Budget;
    },
  ) {}

  /** An attempt is about to begin. The first may take the whole minimum, so this is the time to note what is pending. */
  noteTimers(): void {
    if (this.#nextLookAt === -Infinity) this.#look(true);
  }

  /** The budget that the wait should be on now. It is the same one if that is not spent, or nothing is left to wait for. */
  nextBudget(isSpent: boolean, isBetweenAttempts: boolean): Budget {
    const { budget } = this.wait;
    if (!isSpent && time.clock.now() < this.#nextLookAt) return budget;
    const isAfterTimers = budget.kind === 'timers';
    // A timer that appears during an attempt may be the probe's own.
    this.#look(isBetweenAttempts && !isAfterTimers && this.#tails <= GENERATIONS);
    if ((!isSpent && !isAfterTimers) || time.clock.now() >= this.endsAt) return budget;

    const hasTimers = (this.#real.untilLast ?? this.#fake.untilLast) !== undefined;
    const next = hasTimers
      ? this.wait.open('timers', Math.ceil(this.#fake.untilLast ?? 0))
      : this.#takeTail(isAfterTimers);
    if (next && !this.hasBegun) this.endsAt = time.clock.now() + Math.min(this.longest, this.wait.room.real);
    this.hasBegun ||= next !== undefined;
    return next ?? budget;
  }

  #takeTail(isAfterTimers: boolean): Budget | undefined {
    // Timers that were cleared need no tail, but the code that cleared them may have set others.
    const tail = this.#tail ?? (isAfterTimers ? this.wait.open('window', 0) : undefined);
    this.#tail = undefined;
    if (tail) this.#tails++;
    return tail;
  }

  #look(admitsNew: boolean): void {
    const { fakeClock, room } = this.wait;
    const now = currentInstant();
    const realReach = Math.min(this.longest, Math.min(room.real, this.endsAt - now.real) * testClockSpeed());
    const fakeReach = Math.min(fakeClock?.keepsRealPace ? realReach : FAKE_REACH, room.fake - QUIET_PERIOD);
    const hasRun = [
      this.#real.update(pendingTimers(), now.test, realReach, admitsNew),
      this.#fake.update(fakeClock?.pendingTimers() ?? [], fakeClock?.elapsed ?? 0, fakeReach, admitsNew),
    ];
    if (hasRun.includes(true)) this.#tail = this.wait.open('window', QUIET_PERIOD);
    // With many thousands of timers a look is costly, so looking takes a tenth of the time at most.
    this.#nextLookAt = now.real + 10 * (time.clock.now() - now.real);
  }
}
