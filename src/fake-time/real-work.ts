import { time } from '../platform/clock.js';
import { QUIET_PERIOD, RECHECK } from '../platform/durations.js';
import { mayBeIdle, type Work } from '../platform/in-flight.js';
import { shared } from '../platform/shared.js';
import type { FakeClock } from './fake-clock.js';

/** How long work that is never silent holds the clock still. After that, the clock keeps up with real time. */
const LONGEST_HOLD = 10 * QUIET_PERIOD;

interface Reading extends Work {
  /** Milliseconds since it last showed a sign of life. */
  silence: number;
}

// These outlive a wait and a fake clock, so that an idle socket costs the quiet period only once.
const readings = shared('real-work', () => new WeakMap<object, Reading>());

/** Each stub adds a test for both ends of its connections on which no request is under way. */
export const idleConnections = shared('idle-connections', () => new Set<(socket: object) => boolean>());

const isIdle = ({ id }: Work): boolean => [...idleConnections].some((test) => test(id));

/** Whether any work or real timer could still change what a wait sees, however long it has been silent. */
export function isRealWorkPending(clock: FakeClock): boolean {
  const { work, timers, immediates } = time.clock.inFlight();
  return !work.every(isIdle) || immediates > 0 || timers > clock.realTimers;
}

/** The jobs that keep a window open: real work that always ends, such as crypto and zlib. */
export class AwaitedJobs {
  running: Work[] = [];
  /** When a job was last running. */
  lastSeenAt = -Infinity;

  /** Unless it `admitsNew`, only the jobs of the reading before count. */
  read(admitsNew: boolean): void {
    const { work } = time.clock.inFlight();
    const known = new Set(this.running);
    this.running = work.filter((job) => !mayBeIdle(job) && (admitsNew || known.has(job)));
    if (this.running.length > 0) this.lastSeenAt = time.clock.now();
  }
}

/** Tells when the process is quiet: when all real work has ended, or has been silent for the quiet period. */
export class RealWork {
  #open: Reading[] = [];
  #readAt = time.clock.now();
  /** For how long real immediates have followed each other, as they do while a task is split up. */
  #immediatesFor: number | undefined;
  /** When the process was last found busy after having been quiet, on both clocks. */
  #burst: { real: number; fake: number } | undefined;

  /** The kinds of work that were open at the last reading, but for idle connections. */
  get openKinds(): string[] {
    return this.#open.filter((work) => !isIdle(work)).map(({ kind }) => kind);
  }

  /** Takes a new reading, and says how many fake milliseconds may pass now: `Infinity` when the process is quiet. */
  readQuiet(fakeNow: number): number {
    this.#read();
    // Immediates that never stop are someone polling, and would hold the clock for ever.
    const isTaskUnderWay = this.#immediatesFor !== undefined && this.#immediatesFor < QUIET_PERIOD;
    const isQuiet = !isTaskUnderWay && this.#open.every(({ silence }) => silence >= QUIET_PERIOD);
    this.#burst = isQuiet ? undefined : (this.#burst ?? { real: this.#readAt, fake: fakeNow });
    if (!this.#burst) return Infinity;
    const age = this.#readAt - this.#burst.real;
    return age < LONGEST_HOLD ? 0 : Math.max(0, age - (fakeNow - this.#burst.fake));
  }

  /**
   * A probe that asks a server would keep the process busy for ever. So a socket that both writes and reads
   * before the result is called is left as silent as it was. The result says whether there was one.
   */
  markAttempt(): () => boolean {
    const before = new Map(this.#read().map((reading) => [reading.id, reading]));
    return () => {
      let hasExchanged = false;
      for (const reading of this.#read()) {
        const { read = 0, written = 0, silence = QUIET_PERIOD } = before.get(reading.id) ?? {};
        if (reading.read === read || reading.written === written) continue;
        reading.silence = silence;
        hasExchanged = true;
      }
      return hasExchanged;
    };
  }

  #read(): Reading[] {
    const { work, immediates } = time.clock.inFlight();
    const now = time.clock.now();
    // A longer gap between two readings is a stalled event loop, in which nothing could have been heard.
    const gap = Math.min(now - this.#readAt, 2 * RECHECK.usual);
    const stall = now - this.#readAt - gap;
    this.#readAt = now;
    this.#immediatesFor = immediates > 0 ? (this.#immediatesFor ?? 0) + gap : undefined;
    this.#open = work.map((item) => {
      const last = readings.get(item.id);
      const isSilent = mayBeIdle(item) && last?.read === item.read && last.written === item.written;
      const reading = { ...item, silence: isSilent ? last.silence + gap : 0 };
      readings.set(item.id, reading);
      return reading;
    });
    // Such a stall does not count towards `LONGEST_HOLD` either, if all work was silent during it.
    if (this.#burst && this.#open.every(({ silence }) => silence > 0)) this.#burst.real += stall;
    return this.#open;
  }
}
