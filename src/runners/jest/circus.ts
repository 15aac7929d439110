import type { FileScope } from '../../scope/timed-scope.js';

// What we know of jest-circus's state.

export interface Timed {
  timeout?: number | undefined;
  fn: (...args: unknown[]) => unknown;
}

export interface Hook extends Timed {
  type: string;
}

export interface CircusTest extends Timed {
  type: 'test';
  name: string;
  concurrent: boolean;
  failing?: boolean;
  status?: string | null;
  /** Circus keeps some of these in a pair with their call site. */
  errors: unknown[];
  /** What a `test.failing` fails with when its body does not. */
  asyncError: unknown;
  /** From Jest 30, where they are added to `errors` only after a body or a hook. */
  unhandledRejectionErrorByPromise?: Map<unknown, unknown>;
}

export interface Block {
  type: 'describeBlock';
  children: (Block | CircusTest)[];
  hooks: Hook[];
}

export interface Circus {
  rootDescribeBlock: Block;
  currentlyRunningTest: CircusTest | null;
  testTimeout: number;
  hasStarted: boolean;
  /** The errors that fail the file. */
  unhandledErrors: unknown[];
}

let key: symbol | undefined;

/** What `getState` of `jest-circus` returns. Loading that module would add a quarter to a small test file's time. */
export function findCircus(): Circus | undefined {
  key ??= Object.getOwnPropertySymbols(globalThis).find(({ description }) => description === 'JEST_STATE_SYMBOL');
  const state = key && (Reflect.get(globalThis, key) as Partial<Circus> | undefined);
  return Array.isArray(state?.rootDescribeBlock?.children) ? (state as Circus) : undefined;
}

/** See `FileScope.end`. */
function hasPassedAlone(child: Block | CircusTest): boolean {
  if (child.type !== 'test') return child.children.every(hasPassedAlone);
  return child.status === 'done' && child.errors.length === 0 && !child.concurrent;
}

export function endFile(file: FileScope, circus: Circus): void {
  circus.unhandledErrors.push(
    ...file.end(hasPassedAlone(circus.rootDescribeBlock) && circus.unhandledErrors.length === 0),
  );
}

/** Circus takes a timeout of 0 for "not set". */
export function timeoutOf(timeout: number | undefined, circus: Circus): number {
  return timeout === undefined || timeout === 0 ? circus.testTimeout : timeout;
}

/** Circus calls a generator in its own way, which a wrapper would hide from it. */
export function isGenerator(fn: Timed['fn']): boolean {
  return fn.constructor.name.includes('Generator');
}
