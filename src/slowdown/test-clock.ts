import { builtin } from '../platform/builtin.js';
import { time } from '../platform/clock.js';
import { callSites, fileOf, packageOf } from '../platform/timer-setter.js';

/** The clock that the test sees. Its speed can change at any moment, so it adds up its lead at each reading. */
export class TestClock {
  /** How many times as fast as the real clock it ran up to the latest reading. */
  speed = 1;
  readonly realNow = time.clock.now.bind(time.clock);
  #readAt = this.realNow();
  #lead = 0;
  readonly #realDate = (Reflect.get(...placeOf(globalThis, 'Date')) as DateConstructor).now;
  /** A whole number, so that no timer is early by the date. */
  #epoch = this.#realDate() - Math.floor(this.realNow());

  constructor(
    private readonly findSpeed: () => number,
    private readonly isExempt: () => boolean,
  ) {}

  /** As `Date.now`. For an exempt test it is the real date, so that it agrees with files and other processes. */
  readonly date = (): number => {
    if (!this.isExempt()) return this.#epoch + Math.floor(this.now());
    this.#epoch = this.#realDate() - Math.floor(this.now());
    return this.#realDate();
  };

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

function fastNow(reader: Pick<typeof performance, 'now'>, clock: TestClock): () => number {
  const offset = reader.now() - clock.realNow();
  return () => offset + clock.now();
}

/** A page may have a `performance` of its own. */
function pagePerformance(): typeof performance | undefined {
  const page = Reflect.get(...placeOf(globalThis, 'performance')) as typeof performance;
  return page === builtin('node:perf_hooks')?.performance ? undefined : page;
}

/**
 * Puts `Date`, and a page's `performance.now`, on the test's clock for good. Returns a function to call if the real
 * `Date` may be back.
 */
export function speedUpGlobals(clock: TestClock): () => void {
  const RealDate = Reflect.get(...placeOf(globalThis, 'Date')) as DateConstructor;
  const { date } = clock;
  const FastDate = new Proxy(RealDate, {
    apply: () => new RealDate(date()).toString(),
    construct: (_, args, target) => Reflect.construct(RealDate, args.length > 0 ? args : [date()], target) as Date,
  });
  replace(globalThis, 'Date', FastDate);
  RealDate.now = date;
  // Libraries tell a date by `value.constructor === Date`.
  RealDate.prototype.constructor = FastDate;

  const page = pagePerformance();
  if (page) replace(page, 'now', fastNow(page, clock));
  return () => void (Date === RealDate && (globalThis.Date = FastDate));
}

/** A global of Node's own, outside the sandbox that a runner may have given the test. */
export function outerGlobal<Name extends keyof typeof globalThis>(name: Name): (typeof globalThis)[Name] {
  return builtin('node:vm')!.runInThisContext(name) as (typeof globalThis)[Name];
}

/** A reading of the time that is `other` for the code of one package. */
function except(name: string, other: () => number, usual: () => number): () => number {
  const read = (): number => {
    const [caller] = callSites(read, 1);
    return packageOf(caller && fileOf(caller)) === name ? other() : usual();
  };
  return read;
}

/** In a `vm` pool, Vitest times each test with the `now` that jsdom's page had, and that reads Node's. It stays real. */
function speedUpNodePerformance(clock: TestClock): () => void {
  const { performance } = builtin('node:perf_hooks')!;
  const fast = fastNow(performance, clock);
  return replace(performance, 'now', pagePerformance() ? except('jsdom', clock.realNow, fast) : fast);
}

/** Jest starts a fake clock at the date outside the test's sandbox. Its reporters read that too, and need the real one. */
function speedUpJestDate(clock: TestClock): () => void {
  const OuterDate = outerGlobal('Date');
  return replace(OuterDate, 'now', except('@jest/fake-timers', clock.date, OuterDate.now));
}

/** The same for `performance.now` and `hrtime`, which later files and the runner share. Returns an undo function. */
export function speedUpProcess(clock: TestClock, isJest: boolean): () => void {
  const realHrtime = Reflect.get(...placeOf(process, 'hrtime')) as NodeJS.HRTime;
  const origin = realHrtime.bigint() - BigInt(Math.round(clock.realNow() * 1e6));
  const bigint = (): bigint => origin + BigInt(Math.round(clock.now() * 1e6));
  const hrtime = ([seconds, nanoseconds]: [number, number] = [0, 0]): number[] => {
    const since = bigint() - BigInt(seconds) * 1_000_000_000n - BigInt(nanoseconds);
    return [Number(since / 1_000_000_000n), Number(since % 1_000_000_000n)];
  };
  const undos = [
    speedUpNodePerformance(clock),
    ...(isJest ? [speedUpJestDate(clock)] : []),
    replace(realHrtime, 'bigint', bigint),
    replace(process, 'hrtime', Object.assign(hrtime, { bigint })),
  ];
  // For `import { hrtime } from 'node:process'`.
  builtin('node:module')?.syncBuiltinESMExports();
  return () => undos.forEach((undo) => undo());
}
