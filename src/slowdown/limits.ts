import type { NodeTimer } from './timer-queue.js';

/** Code that passes a call of `setTimeout` on to Node: pages, spies and zones. */
const GO_BETWEEN = /^node:|node_modules\/(jsdom|happy-dom|jest-mock|@vitest\/spy|tinyspy|zone\.js)\//;

/** Code whose timeouts say how long a test, a hook, `vi.waitFor`, `expect.poll` or `waitFor` may take. */
const SETS_LIMITS =
  /node_modules\/(jest-circus|vitest|@vitest\/runner|@testing-library\/(dom|react-native)|dom-testing-library)\//;

/** Enough to see past a spy on a page's timer in a zone. */
const FRAMES = 20;

/** The files of the calls that led to `callee`, nearest first. */
function callers(callee: (timer: NodeTimer) => unknown): string[] {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- it is only put back
  const { prepareStackTrace, stackTraceLimit } = Error;
  const trace: { stack?: string[] } = {};
  Error.stackTraceLimit = FRAMES;
  Error.prepareStackTrace = (_, sites) => sites.map((site) => site.getFileName()?.replaceAll('\\', '/') ?? 'node:');
  Error.captureStackTrace(trace, callee);
  const { stack = [] } = trace;
  Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  return stack;
}

/** Whether a timer that is being made is a limit, which keeps the real clock. Who sets it tells us that. */
export function isLimit(timer: NodeTimer): boolean {
  if (timer._repeat) return false;
  const files = callers(isLimit);
  const inNode = files.findIndex((file) => file.startsWith('node:'));
  return SETS_LIMITS.test(files.slice(inNode).find((file) => !GO_BETWEEN.test(file)) ?? '');
}
