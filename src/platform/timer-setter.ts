import { builtin } from './builtin.js';
import { shared } from './shared.js';

// Who set a timer, and for what job. No runner marks its timers, so this is read from the stack.

/** Enough to see past a spy on a page's timer in a zone. */
const FRAMES = 20;

// A test may mock these later.
const { Error } = globalThis;
const captureStackTrace = Reflect.get(Error, 'captureStackTrace');
const readFile = builtin('node:fs')?.readFileSync;

/** The frames that led to the running call of `callee`. */
export function callSites(callee: (...args: never[]) => unknown, frames = FRAMES): NodeJS.CallSite[] {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- it is only put back
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: unknown } = {};
  Reflect.set(Error, 'prepareStackTrace', (_: Error, sites: unknown) => sites);
  Reflect.set(Error, 'stackTraceLimit', frames);
  captureStackTrace(holder, callee);
  const { stack } = holder;
  Reflect.set(Error, 'prepareStackTrace', prepareStackTrace);
  Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
  return Array.isArray(stack) ? (stack as NodeJS.CallSite[]) : [];
}

/** The path of a frame's file, with forward slashes. Node's own frames and native ones have none. */
export function fileOf(site: NodeJS.CallSite): string | undefined {
  const name = site.getFileName() ?? '';
  const path = name.startsWith('file:///') ? builtin('node:url')!.fileURLToPath(name) : name;
  return /^(?!node:).*[/\\]/.test(path) ? path.replaceAll('\\', '/') : undefined;
}

function nameIn(folder: string): string | undefined {
  try {
    return (JSON.parse(readFile!(`${folder}/package.json`, 'utf8')) as { name?: string }).name;
  } catch {
    // A test may have mocked the disk.
    return /(?<=\/node_modules\/)(@[^/]+\/)?[^/]+$/.exec(folder)?.[0];
  }
}

const packages = shared('packages', () => new Map<string, string | undefined>());

/** The name of the package that holds `path`. Only its manifest is sure to say: each package manager has its own layout. */
export function packageOf(path: string | undefined): string | undefined {
  const folder = path?.slice(0, Math.max(0, path.lastIndexOf('/')));
  if (!folder) return undefined;
  if (!packages.has(folder)) packages.set(folder, nameIn(folder) ?? packageOf(folder));
  return packages.get(folder);
}

/** Packages that only pass a call of `setTimeout` on. Vitest 5 has its spies in a file of its own package. */
const GO_BETWEEN = /^(jest-mock|@vitest\/spy|tinyspy|sinon|zone\.js) |^vitest spy\b/;

/** The package and the file's name, as in `vitest spy.js`. */
function labelOf(site: NodeJS.CallSite): string {
  const file = fileOf(site);
  return `${packageOf(file)} ${file?.split('/').at(-1)}`;
}

/** Where the code that asked for a timer is in its stack. A page or a test may have wrapped Node's function. */
export function findSetter(sites: NodeJS.CallSite[]): number {
  const wrapper = sites.findLastIndex((site) => /\bset(Timeout|Interval)$/.test(site.getFunctionName() ?? ''));
  return sites.findIndex((site, at) => at > wrapper && fileOf(site) !== undefined && !GO_BETWEEN.test(labelOf(site)));
}

/** Whether a timer is a pause between attempts: an interval, or `delay` for `expect.poll`, or in Vitest 3 `check`. */
function isPause(sites: NodeJS.CallSite[], setter: number): boolean {
  const names = sites.slice(0, setter + 3).map((site) => site.getFunctionName() ?? '');
  return names[setter] === 'check' || names.some((name) => /(\bsetInterval|^delay)$/.test(name));
}

const RUNNERS = /^(jest-circus|@jest\/reporters|vitest|@vitest\/runner) /;
const WAIT_FOR = /^@testing-library\/(dom |react-native wait-?for\.)/i;

/**
 * A runner's timers are its timeouts and those that put off its reports. A limit says how long Testing Library's
 * `waitFor` may take. A poll starts the next attempt of either.
 */
export type Job = 'runner' | 'limit' | 'poll' | undefined;

export function jobOf(sites: NodeJS.CallSite[]): Job {
  const setter = findSetter(sites);
  const label = setter < 0 ? '' : labelOf(sites[setter]!);
  if (!RUNNERS.test(label) && !WAIT_FOR.test(label)) return undefined;
  if (isPause(sites, setter)) return 'poll';
  return RUNNERS.test(label) ? 'runner' : 'limit';
}
