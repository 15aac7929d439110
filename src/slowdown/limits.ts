import type { NodeTimer } from './timer-queue.js';

/** Code that passes a call of `setTimeout` on to Node: a page's window, spies and zones. So does a wrapper of that name. */
const GO_BETWEEN =
  /^node:|node_modules\/(jsdom\/.*\/Window|happy-dom\/\w+\/window|jest-mock|@vitest\/spy|vitest\/.*\/spy|tinyspy|zone)[/.]/;

/** Code whose timeouts say how long a test, a hook, `vi.waitFor`, `expect.poll` or `waitFor` may take. */
const SETS_LIMITS = /node_modules\/(jest-circus|vitest|@vitest\/runner|@testing-library\/(dom|react-native))\//;

/** Enough to see past a spy on a page's timer in a zone. */
const FRAMES = 20;

function callSites(): NodeJS.CallSite[] {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- it is only put back
  const { prepareStackTrace, stackTraceLimit } = Error;
  Object.assign(Error, { prepareStackTrace: (_: Error, sites: unknown) => sites, stackTraceLimit: FRAMES });
  const sites = new Error().stack as unknown as NodeJS.CallSite[];
  Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  return sites;
}

/** Whether a timer that is being made is a limit, which keeps the real clock. Who sets it tells us that. */
export function isLimit(timer: NodeTimer): boolean {
  if (timer._repeat) return false;
  const sites = callSites();
  const files = sites.map((site) => site.getFileName()?.replaceAll('\\', '/') ?? 'node:');
  const names = sites.map((site) => site.getFunctionName() ?? '');
  const inNode = files.findIndex((file) => file.startsWith('node:'));
  const setter = files.findIndex(
    (file, at) => at > inNode && !GO_BETWEEN.test(file) && !names[at]?.endsWith('setTimeout'),
  );
  if (!SETS_LIMITS.test(files[setter] ?? '')) return false;
  // The pauses between attempts are no limits. jsdom makes an interval of timeouts, and `expect.poll` calls `delay`.
  // In Vitest 3 it sets them in `check`.
  if (names[setter] === 'check') return false;
  return !names.slice(0, setter + 3).some((name) => /(\bsetInterval|^delay)$/.test(name));
}
