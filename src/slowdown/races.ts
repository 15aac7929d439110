import { host, withoutMocks } from '../platform/builtin.js';
import { time } from '../platform/clock.js';
import type { Work } from '../platform/in-flight.js';
import { fileOf, findSetter, jobOf, packageOf } from '../platform/timer-setter.js';
import { formatDuration } from '../report/print.js';
import { currentTest, type TestScope } from '../scope/test-scope.js';
import { outerGlobal } from './test-clock.js';

// Which timers fired while other work was pending. A test that fails under the slowdown has most often lost such a race.

/** How a timer was set. */
export interface Origin {
  delay: number;
  sites: NodeJS.CallSite[];
  test: TestScope | undefined;
}

interface Race {
  timer: Origin;
  overtaken: Origin | string;
  isAfterBody: boolean;
}

const MOST_ROWS = 5;

/** Few machines stall for longer. */
const LONG_STALL = 1000;

/** A timeout can come many polls after the race that caused it, so both the first and the last races are kept. */
const MOST_KEPT = 200;

const SOCKET = 'an open socket';
const PORT = 'an open message port';

function nameOf({ kind, id }: Work): string {
  if (kind !== 'system call') return `a ${kind}`;
  // Node's other requests look up a host, or connect or write to a socket.
  return /^(FS|FileHandle)|Job$/.test(id.constructor.name) ? 'a file call' : 'a network call';
}

function isUsers(site: NodeJS.CallSite | undefined): boolean {
  const file = site && fileOf(site);
  return file !== undefined && !file.includes('/node_modules/');
}

/** The runner applies its source maps as it formats a stack. As Node does, look for that outside a sandbox too. */
function lineOf(site: NodeJS.CallSite): string {
  const owner = Reflect.get(Error, 'prepareStackTrace') ? Error : outerGlobal('Error');
  const frame = withoutMocks((): unknown => owner.prepareStackTrace?.(new Error(), [site]));
  return (
    /([^/\\(]+:\d+):\d+\)?$/.exec(String(frame))?.[1] ?? `${fileOf(site)?.split('/').at(-1)}:${site.getLineNumber()}`
  );
}

/** As in `set by @testing-library/react at settings.test.jsx:108`. */
function describeOrigin({ sites }: Origin, testFile: string | undefined): string {
  const isInTest = (site: NodeJS.CallSite | undefined): boolean => site !== undefined && fileOf(site) === testFile;
  const at = findSetter(sites);
  const [setter, promise, , caller] = sites.slice(at);
  // A `sleep` helper makes a promise of the timer for its caller. So does a test's stand-in for a slow call.
  const isSleep = promise?.getFunctionName() === 'Promise' && isUsers(caller) && !caller?.isAsync();
  const frames = sites.slice(isSleep && (isInTest(caller) || !isInTest(setter)) ? at + 3 : at).filter(isUsers);
  const inTest = frames.find(isInTest);
  return [
    'set',
    !isUsers(setter) && `by ${packageOf(setter && fileOf(setter)) ?? 'Node'}`,
    frames[0] && `at ${lineOf(frames[0])}`,
    inTest && inTest !== frames[0] && `from ${lineOf(inTest)}`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** Higher for a timer that is less likely to have failed its test. An earlier sign outweighs all the later ones. */
function rankOf({ timer, overtaken, isAfterBody }: Race, testFile: string | undefined): number {
  const signs = [
    isAfterBody,
    // A poll that comes too early only polls again.
    jobOf(timer.sites) === 'poll',
    !timer.sites.some(isUsers),
    timer.delay > LONG_STALL,
    !timer.sites.some((site) => fileOf(site) === testFile),
    // These may be idle.
    overtaken === SOCKET || overtaken === PORT,
  ];
  return signs.reduce((rank, sign) => 2 * rank + Number(sign), 0);
}

/** `firing` is the timer whose callback is running. */
export function originOf(delay: number, sites: NodeJS.CallSite[], firing: Origin | undefined): Origin {
  // A timer that sets itself again, as jsdom's intervals do, has the user's line only the first time.
  return firing?.delay === delay && !sites.some(isUsers) ? firing : { delay, sites, test: currentTest() };
}

function countPorts(): number {
  return host!.getActiveResourcesInfo!().filter((kind) => kind === 'MessagePort').length;
}

export class Races {
  readonly #ofTest = new WeakMap<TestScope, Race[]>();
  readonly #runnersPorts = countPorts();

  /** Call this just before a timer's callback, with the timers that are pending. */
  onFire(timer: Origin, pending: Origin[]): void {
    const { test } = timer;
    const overtaken = test?.isClosed === false && this.#findOvertaken(timer, pending);
    if (!overtaken) return;
    const races = this.#ofTest.get(test) ?? [];
    if (races.push({ timer, overtaken, isAfterBody: test.hasBodyEnded }) > MOST_KEPT) races.splice(MOST_KEPT / 2, 1);
    this.#ofTest.set(test, races);
  }

  #findOvertaken({ test, delay }: Origin, pending: Origin[]): Race['overtaken'] | undefined {
    const { work, immediates } = time.clock.inFlight();
    const job = work.find(({ kind }) => kind !== 'socket');
    if (job) return nameOf(job);
    // A shorter timer is behind only because it was set later.
    const shorter = pending.find((other) => other.test === test && other.delay < delay);
    if (shorter) return shorter;
    if (immediates > 0) return 'an immediate';
    if (work.length > 0) return SOCKET;
    return countPorts() > this.#runnersPorts ? PORT : undefined;
  }

  /** The list for a failure of `test`, if it has any rows. */
  describe(test: TestScope, testFile: string | undefined): string | undefined {
    const path = testFile?.replaceAll('\\', '/');
    // Of equals, the latest is nearest to the failure.
    const races = (this.#ofTest.get(test) ?? []).toReversed().sort((a, b) => rankOf(a, path) - rankOf(b, path));
    const rows = new Map<string, string>();
    for (const { timer, overtaken } of races) {
      const row = `${formatDuration(timer.delay).padEnd(5)} ${describeOrigin(timer, path)}`;
      if (rows.has(row)) continue;
      const other =
        typeof overtaken === 'string'
          ? overtaken
          : `a timer of ${formatDuration(overtaken.delay)} ${describeOrigin(overtaken, path)}`;
      if (rows.set(row, `  ${row}, ahead of ${other}`).size === MOST_ROWS) break;
    }
    return rows.size > 0 ? ['Timers that overtook pending work:', ...rows.values()].join('\n') : undefined;
  }
}
