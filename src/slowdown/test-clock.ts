import { builtin } from '../platform/builtin.js';
import { time } from '../platform/clock.js';

/** The clock that the test sees. Its speed can change at any moment, so it adds up its lead at each reading. */
export class TestClock {
  /** How many times as fast as the real clock it ran up to the latest reading. */
  speed = 1;
  readonly realNow = time.clock.now.bind(time.clock);
  #readAt = this.realNow();
  #lead = 0;

  constructor(private readonly findSpeed: () => number) {}

  now(): number {
    const real = this.realNow();
    this.speed = this.findSpeed();
    this.#lead += (real - this.#readAt) * (this.speed - 1);
    this.#readAt = real;
    return real + this.#lead;
  }

  /** Runs our own bookkeeping, which is no work of the test's and must not look like a slow machine. */
  atRealSpeed<Result>(action: (now: number) => Result): Result {
    const result = action(this.now());
    this.#readAt = this.realNow();
    return result;
  }
}

/** A fake clock that is installed already keeps each original as `_name`, and puts that back when it is removed. */
function placeOf(owner: object, name: string): [holder: object, key: string] {
  const { clock } = Reflect.get(owner, name) as { clock?: object };
  return clock && `_${name}` in clock ? [clock, `_${name}`] : [owner, name];
}

/** Returns a function that undoes it. */
function replace(owner: object, name: string, value: unknown): () => void {
  const place = placeOf(owner, name);
  const original: unknown = Reflect.get(...place);
  Reflect.set(...place, value);
  return () => void Reflect.set(...placeOf(owner, name), original);
}

function speedUpPerformance(reader: Pick<typeof performance, 'now'>, clock: TestClock): () => void {
  const offset = reader.now() - clock.realNow();
  return replace(reader, 'now', () => offset + clock.now());
}

/** In a `vm` pool, Vitest times each test with the `now` that jsdom's page had, and that reads Node's. It stays real. */
function speedUpPage(page: typeof performance, clock: TestClock): void {
  const offset = page.now() - clock.realNow();
  const inside = Object.getOwnPropertySymbols(page).find(({ description }) => description === 'impl');
  speedUpPerformance(page, clock);
  if (inside) replace(Reflect.get(page, inside) as object, 'now', () => offset + clock.realNow());
}

/**
 * Puts `Date`, and a page's `performance.now`, on the test's clock for good. While `isExempt()`, the date is the real
 * one, so that it agrees with files and other processes. Returns a function to call if the real `Date` may be back.
 */
export function speedUpGlobals(clock: TestClock, isExempt: () => boolean): () => void {
  const RealDate = Reflect.get(...placeOf(globalThis, 'Date')) as DateConstructor;
  const realDate = RealDate.now;
  // A whole number, so that no timer is early by the date.
  let epoch = realDate() - Math.floor(clock.realNow());
  const date = (): number => {
    if (!isExempt()) return epoch + Math.floor(clock.now());
    epoch = realDate() - Math.floor(clock.now());
    return realDate();
  };
  const FastDate = new Proxy(RealDate, {
    apply: () => new RealDate(date()).toString(),
    construct: (_, args, target) => Reflect.construct(RealDate, args.length > 0 ? args : [date()], target) as Date,
  });
  replace(globalThis, 'Date', FastDate);
  RealDate.now = date;
  // Libraries tell a date by `value.constructor === Date`.
  RealDate.prototype.constructor = FastDate;

  const page = Reflect.get(...placeOf(globalThis, 'performance')) as typeof performance;
  if (page !== builtin('node:perf_hooks')?.performance) speedUpPage(page, clock);
  return () => void (Date === RealDate && (globalThis.Date = FastDate));
}

/** The same for `performance.now` and `hrtime`, which later files and the runner share. Returns an undo function. */
export function speedUpProcess(clock: TestClock): () => void {
  const realHrtime = Reflect.get(...placeOf(process, 'hrtime')) as NodeJS.HRTime;
  const origin = realHrtime.bigint() - BigInt(Math.round(clock.realNow() * 1e6));
  const bigint = (): bigint => origin + BigInt(Math.round(clock.now() * 1e6));
  const hrtime = ([seconds, nanoseconds]: [number, number] = [0, 0]): number[] => {
    const since = bigint() - BigInt(seconds) * 1_000_000_000n - BigInt(nanoseconds);
    return [Number(since / 1_000_000_000n), Number(since % 1_000_000_000n)];
  };
  const undos = [
    speedUpPerformance(builtin('node:perf_hooks')!.performance, clock),
    replace(realHrtime, 'bigint', bigint),
    replace(process, 'hrtime', Object.assign(hrtime, { bigint })),
  ];
  // For `import { hrtime } from 'node:process'`.
  builtin('node:module')?.syncBuiltinESMExports();
  return () => undos.forEach((undo) => undo());
}
