import { builtin } from '../platform/builtin.js';
import { callSites, type Job, jobOf } from '../platform/timer-setter.js';
import { type NodeTimer, setOwnTimer, type Sight, type TimerOwner, unfaked } from '../platform/timers.js';
import { type Origin, originOf, type Races } from './races.js';
import type { TestClock } from './test-clock.js';

// Node's timers cannot be shorter than a millisecond, so dividing their delays would lose their order. Instead each
// timer is parked in Node with the longest delay there is, and handed back with none when the test's clock says so.
// It stays Node's own object, and Node runs it: in the timers phase, in its async context, with promises in between.

interface Entry {
  timer: NodeTimer;
  delay: number;
  dueAt: number;
  /** Its queue, whose clock `delay` and `dueAt` are on. */
  queue: Entry[];
  /** The sleeps of our own waits have none. */
  origin?: Origin;
  /** Our wrapper of its callback. Node drops that when it clears the timer. */
  callback?: unknown;
}

const PARKED = 2 ** 31 - 1;

/** Node may wake a real millisecond late, which is many on the test's clock. So we wake this much early, and spin. */
const EARLY = 1;

/** Enough to see the user's line behind a framework's. */
const FRAMES = 60;

/** Looking for races takes a time that grows with the number of pending timers, so it stops at this many. */
const FLOOD = 500;

function nodeTimers(): Pick<typeof globalThis, 'setTimeout' | 'clearTimeout' | 'setImmediate'> {
  const timers = builtin('node:timers')!;
  return {
    setTimeout: unfaked(timers, 'setTimeout'),
    clearTimeout: unfaked(timers, 'clearTimeout'),
    setImmediate: unfaked(timers, 'setImmediate'),
  };
}

/** How many entries of a queue are due at `time`. */
function countDue(queue: Entry[], time: number): number {
  let [low, high] = [0, queue.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (queue[middle]!.dueAt <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Runs the timers of this thread by the test's clock. */
export class TimerQueue implements TimerOwner {
  readonly #node = nodeTimers();
  /** Both are sorted by `dueAt`. The sleeps of our own waits are on the real clock. */
  readonly #onTestClock: Entry[] = [];
  readonly #onRealClock: Entry[] = [];
  /** For each delay, when its latest timer is due. */
  readonly #lastDue = new Map<number, number>();
  readonly #entries = new WeakMap<object, Entry>();
  /** A timer with no delay at all, so that we get a call in every timers phase. */
  readonly #pump = this.#setOwn(() => this.#releaseDue(), PARKED).unref();
  readonly #prototype = Object.getPrototypeOf(this.#pump) as NodeTimer;
  /** Sets the pump in every check phase. It keeps the loop turning only while a timer is near. */
  #heartbeat = this.#node.setImmediate(() => this.#beat()).unref();
  #alarm: NodeJS.Timeout | undefined;
  /** The latest timers phase: its timers, whether they have all run, and when the next is due, even if it is cleared. */
  #phase = { entries: [] as Entry[], hasEnded: false, nextDue: Infinity };
  #firing: Origin | undefined;
  #isStopped = false;

  constructor(
    private readonly clock: TestClock,
    private readonly sight: Sight,
    private readonly races: Races,
    private readonly onTurn: () => void,
  ) {
    sight.slowdown = this;
  }

  /** How many of the immediates that Node shows are ours. */
  get immediates(): number {
    return Number(this.#heartbeat.hasRef());
  }

  /** Whether a timer of this length is running on the test's clock. */
  has(delay: number): boolean {
    return this.#onTestClock.some((entry) => entry.delay === delay);
  }

  /** Sets a timer for real milliseconds, which need not be whole. */
  setRealTimeout(callback: () => void, delay: number): NodeJS.Timeout {
    const timer = this.#setOwn(callback, PARKED);
    this.#adopt({ timer, delay, dueAt: 0, queue: this.#onRealClock });
    return timer;
  }

  onSet(timer: NodeTimer): Job {
    // Our own `refresh` sees to this one.
    if (this.#entries.get(timer)?.callback === timer._onTimeout) return undefined;
    return this.clock.atRealSpeed((now) => {
      const sites = callSites(this.sight.listener, FRAMES);
      const job = jobOf(sites);
      if (job === 'runner' || job === 'limit') return job;
      const delay = Math.trunc(timer._idleTimeout);
      // Node has yet to schedule a new timer. A socket revives its old one with a new delay, and that is scheduled.
      if (timer._idleStart === null) timer._idleTimeout = PARKED;
      else this.#schedule(timer, PARKED);
      this.#adopt(
        { timer, delay, dueAt: 0, queue: this.#onTestClock, origin: originOf(delay, sites, this.#firing) },
        now,
      );
      return job;
    });
  }

  onOver(timer: NodeTimer): void {
    const entry = this.#entries.get(timer);
    if (entry) this.#dequeue(entry);
  }

  dueAt(timer: NodeTimer, byNode: number): number {
    return this.#entries.get(timer)?.dueAt ?? this.clock.now() + (byNode - this.clock.realNow()) * this.clock.speed;
  }

  /** Hands the pending timers back to Node. */
  stop(): void {
    this.#isStopped = true;
    this.sight.slowdown = undefined;
    const entries = [...this.#onTestClock.splice(0), ...this.#onRealClock.splice(0)];
    for (const entry of entries) this.#schedule(entry.timer, this.#left(entry));
  }

  #setOwn(callback: () => void, ms: number): NodeTimer {
    return setOwnTimer(() => this.#node.setTimeout(callback, ms)) as NodeTimer;
  }

  #adopt(entry: Entry, now?: number): void {
    const { timer } = entry;
    this.#entries.set(timer, entry);
    const refresh = (): NodeTimer => {
      if (timer._onTimeout !== entry.callback) return (this.#prototype.refresh.call(timer), timer);
      this.#schedule(timer, this.#isStopped ? entry.delay : PARKED);
      this.#enqueue(entry);
      return timer;
    };
    Object.defineProperty(timer, 'refresh', { value: refresh, configurable: true, writable: true });
    this.#follow(entry);
    this.#enqueue(entry, now);
  }

  #follow(entry: Entry): void {
    const { timer } = entry;
    const callback = timer._onTimeout.bind(timer);
    entry.callback = timer._onTimeout = (...args: unknown[]) => {
      const start = this.clock.atRealSpeed((now) => (this.#lookForRace(entry), now));
      try {
        this.#firing = entry.origin;
        callback(...args);
      } finally {
        this.#firing = undefined;
        // An interval counts from the start of its callback, and joins its list at the end of it.
        if (timer._repeat && !timer._destroyed) this.#enqueue(entry, start);
        timer._repeat &&= this.#isStopped ? entry.delay : PARKED;
        this.#phase.hasEnded =
          entry === this.#phase.entries.findLast((other) => other === entry || !other.timer._destroyed);
      }
    };
  }

  #lookForRace({ origin }: Entry): void {
    const { entries } = this.#phase;
    if (!origin || this.#isStopped || entries.length + this.#onTestClock.length > FLOOD) return;
    const pending = [...entries, ...this.#onTestClock].filter(({ timer }) => !timer._destroyed);
    this.races.onFire(
      origin,
      pending.flatMap((other) => other.origin ?? []),
    );
  }

  #enqueue(entry: Entry, start = this.clock.now()): void {
    if (this.#isStopped) return;
    const { queue, delay } = entry;
    const isReal = queue === this.#onRealClock;
    // Setting a timer makes Node look at the clock. If a timer is due by then, and the promises that follow a timers
    // phase are still running, Node 20 repeats that phase ahead of any immediate. Many flakes of React tests are that.
    if (!isReal && this.#phase.hasEnded && this.#phase.nextDue <= start) this.#schedulePump();
    this.#dequeue(entry);
    if (isReal) entry.dueAt = this.clock.realNow() + delay;
    else {
      // Node counts in whole milliseconds, so a timeout of 1 may be due a moment after it was set. And no timer
      // passes another of its list, not even an interval that counts from an earlier time.
      entry.dueAt = Math.max(Math.floor(start) + delay, this.#lastDue.get(delay) ?? 0);
      this.#lastDue.set(delay, entry.dueAt);
      this.#phase.nextDue = Math.min(this.#phase.nextDue, entry.dueAt);
    }
    queue.splice(countDue(queue, entry.dueAt), 0, entry);
    this.#heartbeat.ref();
  }

  #dequeue(entry: Entry): void {
    const { queue, dueAt } = entry;
    for (let at = countDue(queue, dueAt) - 1; queue[at]?.dueAt === dueAt; at--) {
      if (queue[at] === entry) return void queue.splice(at, 1);
    }
  }

  /** Has Node run `timer` after `ms`. Unlike `setTimeout`, this can do with 0. */
  #schedule(timer: NodeTimer, ms: number): void {
    timer._idleTimeout = Math.max(0, Math.ceil(ms));
    this.#prototype.refresh.call(timer);
  }

  #schedulePump(): void {
    setOwnTimer(() => this.#schedule(this.#pump, 0));
  }

  /** The real milliseconds until a timer is due. */
  #left({ dueAt, queue }: Entry, now = this.clock.now(), realNow = this.clock.realNow()): number {
    return queue === this.#onRealClock ? dueAt - realNow : (dueAt - now) / this.clock.speed;
  }

  #beat(): void {
    // Node drops the list of a cleared timer only if that was `ref`ed, and an empty list would put the pump off.
    this.#node.clearTimeout(this.#alarm?.ref());
    if (!this.#isStopped) this.onTurn();
    if (this.#isStopped) return;
    this.#heartbeat = this.#node.setImmediate(() => this.#beat()).unref();
    this.#schedulePump();
  }

  #releaseDue(): void {
    const now = this.clock.now();
    const realNow = this.clock.realNow();
    const left = (entry: Entry | undefined): number => (entry ? this.#left(entry, now, realNow) : Infinity);
    const due = [
      ...this.#onTestClock.splice(0, countDue(this.#onTestClock, now)),
      ...this.#onRealClock.splice(0, countDue(this.#onRealClock, realNow)),
    ];
    // As in Node, the timers of one delay form a list, and a late loop runs one list after the other.
    const lists = new Map<number | Entry, Entry[]>();
    for (const entry of due.sort((a, b) => left(a) - left(b))) {
      const key = entry.queue === this.#onRealClock ? entry : entry.delay;
      if (!lists.get(key)?.push(entry)) lists.set(key, [entry]);
    }
    const entries = [...lists.values()].flat();
    for (const { timer } of entries) {
      this.#schedule(timer, 0);
      // Node runs what began no later than this phase. The timer is now in the pump's list, right behind it.
      timer._idleStart = this.#pump._idleStart;
    }
    this.#phase = { entries, hasEnded: false, nextDue: this.#onTestClock[0]?.dueAt ?? Infinity };
    this.#wakeIn(due.length > 0 ? 0 : Math.min(left(this.#onTestClock[0]), left(this.#onRealClock[0])));
  }

  #wakeIn(ms: number): void {
    const sleep = this.clock.speed > 1 ? Math.floor(ms) - EARLY : Math.ceil(ms);
    if (sleep < 1) return void this.#heartbeat.ref();
    this.#heartbeat.unref();
    this.#alarm = this.#setOwn(() => undefined, Math.min(sleep, PARKED)).unref();
  }
}
