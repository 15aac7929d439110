import { configured } from '../options/layers.js';
import { builtin, variable } from '../platform/builtin.js';
import { CHECKED_TIMEOUT, SLOWDOWN, time } from '../platform/clock.js';
import { shared } from '../platform/shared.js';
import { watchTimers } from '../platform/timers.js';
import { type TestScope, testStartListeners } from '../scope/test-scope.js';
import { currentFile } from '../scope/timed-scope.js';
import { Races } from './races.js';
import { speedUpGlobals, speedUpProcess, TestClock } from './test-clock.js';
import { TimerQueue } from './timer-queue.js';

/** What we use of the `jest` object, or of the module `vitest`. */
interface Host {
  /** Jest does not announce the end of a file that failed to load. */
  isEnvironmentTornDown?(): boolean;
  vi?: { useRealTimers(): unknown };
}

/** All the files of a Jest worker share Node's timers, so this is kept where they all can find it. */
const STOP = Symbol.for('expect-eventually.stop-slowdown');

function readFactor(text: string): number {
  if (/^\d+(\.\d+)?$/.test(text) && Number(text) >= 1 && Number(text) <= 100) return Number(text);
  throw new RangeError(`${SLOWDOWN} must be a number from 1 to 100, such as 20, but got ${JSON.stringify(text)}.`);
}

function cannotWork(reason: string): Error {
  return new Error(`${SLOWDOWN} cannot work here, because ${reason}. Run these tests without the variable.`);
}

/** With `isolate: false`, modules that have read the clock outlive a file. So the clock does too. */
const state = shared('slowdown', () => ({
  factor: 1,
  wasTestExempt: false,
  clock: undefined as TestClock | undefined,
}));

function isExempt(): boolean {
  if (!time.slowdown) return true;
  const isOff = configured('slowdown') === false;
  state.wasTestExempt ||= isOff;
  return isOff;
}

/** Under fake timers all is as in a plain run, also a fake clock that advances by itself. */
function findSpeed(): number {
  return isExempt() || 'clock' in Object(globalThis.setTimeout) ? 1 : state.factor;
}

function noteFor(races: Races, test: TestScope): ((file: string | undefined) => string) | undefined {
  if (isExempt() || state.wasTestExempt) return undefined;
  const note =
    `This test ran with ${SLOWDOWN}=${state.factor}, as on a machine ${state.factor} times slower. ` +
    'If it passes without that, see node_modules/expect-eventually/docs/slowdown.md for what to do.';
  return (file) => [note, races.describe(test, file)].filter(Boolean).join('\n\n');
}

async function checkRunner(queue: TimerQueue): Promise<void> {
  // Vitest 3.0 starts a hook's timeout once it has called the hook.
  await Promise.resolve();
  if (!queue.has(CHECKED_TIMEOUT)) return;
  time.slowdown?.stop();
  throw cannotWork("it would shorten the runner's timeouts, which no package of Jest or Vitest has set");
}

function createClock({ vi }: Host): TestClock {
  const clock = new TestClock(findSpeed, isExempt);
  const reclaimDate = speedUpGlobals(clock);
  testStartListeners.add(() => (state.wasTestExempt = false));
  if (!vi) return clock;
  // After `setSystemTime`, Vitest puts back the `Date` that it found when it was loaded.
  const useRealTimers = vi.useRealTimers.bind(vi);
  vi.useRealTimers = () => {
    const result = useRealTimers();
    reclaimDate();
    return result;
  };
  return clock;
}

/** Runs the test's clock as fast as the variable says, until the file that is being loaded has ended. */
export function startSlowdown(host: Host): void {
  const setting = variable(SLOWDOWN)?.trim();
  if (!setting || time.slowdown) return;
  state.factor = readFactor(setting);
  const timers = builtin('node:timers') as { [STOP]?: (() => void) | undefined } | undefined;
  const sight = watchTimers();
  if (!timers || !sight || 'deno' in process.versions) throw cannotWork("it needs Node's own timers");
  if (!currentFile()) throw cannotWork('it needs a setup file that Vitest or jest-circus loads before the tests');
  timers[STOP]?.();

  const clock = (state.clock ??= createClock(host));
  const races = new Races();
  const queue = new TimerQueue(clock, sight, races, () => host.isEnvironmentTornDown?.() && stop());
  const restore = speedUpProcess(clock, !host.vi);
  const stop = (): void => {
    timers[STOP] = time.slowdown = undefined;
    queue.stop();
    restore();
  };
  timers[STOP] = stop;
  time.slowdown = {
    timers: queue,
    now: () => clock.now(),
    speed: findSpeed,
    checkRunner: () => checkRunner(queue),
    noteFor: (test) => noteFor(races, test as TestScope),
    stop,
  };
}
