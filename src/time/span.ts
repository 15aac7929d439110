import { time } from '../support/clock.js';
import type { FakeTime } from './fake-time.js';

/**
 * - `timeout`: ends when its real time is up.
 * - `negative`: a timeout under `.not`, which needs all of its fake time too.
 * - `window`: a `duration`, `stableFor` or `delay`, for which fake time replaces most real time.
 */
export type SpanKind = 'timeout' | 'negative' | 'window';

/** Real milliseconds that a window on the fake clock leaves for real I/O. */
const REAL_PART_OF_WINDOW = 100;
/** Real milliseconds past a timeout in which fake timers that were due within it may still run. */
const OVERTIME = 250;

/** A stretch of time, kept on the real clock and on the fake one. */
export class Span {
  readonly #fakeStart: number;

  constructor(
    readonly kind: SpanKind,
    readonly length: number,
    private readonly fake: FakeTime,
    readonly start: number,
  ) {
    this.#fakeStart = fake.moved;
  }

  realLeft(): number {
    const isShort = this.kind === 'window' && this.fake.replacesRealTime;
    const length = isShort ? Math.min(this.length, REAL_PART_OF_WINDOW) : this.length;
    return this.start + length - time.clock.now();
  }

  fakeLeft(): number {
    return this.length - (this.fake.moved - this.#fakeStart);
  }

  /** `isFakeIdle`: no fake timer within reach is left to run. */
  isOver(isFakeIdle: boolean): boolean {
    const left = this.realLeft();
    if (left > 0) return false;
    if (!this.fake.isOn || (isFakeIdle && this.fakeLeft() < 1)) return true;
    return this.kind === 'timeout' && left < -OVERTIME;
  }
}
