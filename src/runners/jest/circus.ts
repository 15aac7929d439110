// This file is the one reader of jest-circus's private state.

interface Timed {
  timeout?: number | undefined;
  fn: (...args: unknown[]) => unknown;
}

interface Hook extends Timed {
  type: string;
}

export interface CircusTest extends Timed {
  type: 'test';
  concurrent: boolean;
  failing?: boolean;
  errors: unknown[];
}

interface Block {
  type: 'describeBlock';
  children: (Block | CircusTest)[];
  hooks: Hook[];
}

export interface Circus {
  rootDescribeBlock: Block;
  currentlyRunningTest: CircusTest | null;
  testTimeout: number;
  hasStarted: boolean;
}

export interface CircusEvents {
  /** The runner is starting the clock for a test's body. */
  onBodyStart(test: CircusTest, timeout: number): void;
  onAfterEach(): void;
  /** Stands in for a concurrent test's body, since no hooks run for it. */
  runConcurrently(test: CircusTest, body: () => unknown): Promise<unknown>;
}

export function findCircus(): Circus | undefined {
  const key = Object.getOwnPropertySymbols(globalThis).find(({ description }) => description === 'JEST_STATE_SYMBOL');
  const state = key && (Reflect.get(globalThis, key) as Partial<Circus> | undefined);
  return Array.isArray(state?.rootDescribeBlock?.children) ? (state as Circus) : undefined;
}

/** Circus reads a `timeout` just as it starts the clock for that test or hook. */
function onClockStart(timed: Timed, listener: (timeout: number | undefined) => void): void {
  let { timeout } = timed;
  Object.defineProperty(timed, 'timeout', {
    get() {
      listener(timeout);
      return timeout;
    },
    set: (next: number | undefined) => (timeout = next),
  });
}

function observeBlock(circus: Circus, block: Block, events: CircusEvents): void {
  for (const hook of block.hooks) {
    if (hook.type === 'afterEach') onClockStart(hook, () => events.onAfterEach());
  }
  for (const child of block.children) {
    if (child.type === 'describeBlock') {
      observeBlock(circus, child, events);
      continue;
    }
    // eslint-disable-next-line @typescript-eslint/prefer-nullish-coalescing -- circus takes 0 for "not set" too
    onClockStart(child, (timeout) => events.onBodyStart(child, timeout || circus.testTimeout));
    const { fn } = child;
    // A body that takes `done`, or is a generator, needs circus to see it as it is.
    if (child.concurrent && fn.length === 0 && !fn.constructor.name.includes('Generator')) {
      child.fn = function (this: unknown) {
        return events.runConcurrently(child, () => fn.call(this));
      };
    }
  }
}

/** Starts reporting on the collected tests, and moves the hook `last` behind the user's own. */
export function observe(circus: Circus, last: unknown, events: CircusEvents): void {
  circus.rootDescribeBlock.hooks.sort((a, b) => Number(a.fn === last) - Number(b.fn === last));
  observeBlock(circus, circus.rootDescribeBlock, events);
}

/** The errors that a test has failed with. Circus keeps some in a pair with their call site. */
export function errorsOf(test: CircusTest): unknown[] {
  return test.errors.map((entry): unknown => (Array.isArray(entry) ? entry[0] : entry));
}
