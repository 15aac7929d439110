import { tests, TestScope } from '../../scope/test-scope.js';
import type { FileScope } from '../../scope/timed-scope.js';
import { ConcurrentTests } from '../concurrency.js';
import { type Circus, type CircusTest, type Hook, isGenerator, timeoutOf } from './circus.js';
import { finish } from './finish.js';

type Handler = (event: { name: string; test: CircusTest; hook: Hook }) => Promise<void> | undefined;

/** The list that `addEventHandler` of `jest-circus` adds to, from Jest 30. */
export function findEventHandlers(): Handler[] | undefined {
  const handlers: unknown = Reflect.get(globalThis, Symbol.for('EVENT_HANDLERS'));
  return Array.isArray(handlers) ? (handlers as Handler[]) : undefined;
}

/** Gives the file and each of its tests a scope, by the events of Jest 30. */
export function followEvents(
  handlers: Handler[],
  circus: Circus,
  file: FileScope,
  onFileEnd: () => Promise<void>,
): void {
  const concurrent = new ConcurrentTests<TestScope>();
  const running = new Map<CircusTest, { scope: TestScope; leave?: () => void }>();
  let sequential: TestScope | undefined;
  tests.current = () => concurrent.current() ?? sequential;

  const start = (test: CircusTest): void => {
    const scope = new TestScope(test);
    const { fn } = test;
    // Before Jest 30.2, concurrent tests run beside the others.
    if (!test.concurrent) sequential = scope;
    if (!test.concurrent || isGenerator(fn)) return void running.set(test, { scope });
    const { run, leave } = concurrent.enter(scope);
    running.set(test, { scope, leave: () => (leave(), (test.fn = fn)) });
    test.fn = function (this: unknown, ...args) {
      return run(() => fn.apply(this, args));
    };
    // Circus tells by this whether the body takes `done`.
    Object.defineProperty(test.fn, 'length', { value: fn.length });
  };

  // First in the list, so that the test's errors are all there when circus reports it.
  handlers.unshift(({ name, test, hook }) => {
    if (name.startsWith('hook_')) {
      const owner = hook.type.endsWith('All') ? file : sequential;
      if (name === 'hook_start') owner?.startHook(timeoutOf(hook.timeout, circus));
      else owner?.endHook();
    }
    if (name === 'run_start') file.watchRealWork();
    if (name === 'run_finish') return onFileEnd();
    const { scope, leave } = running.get(test) ?? {};
    if (name === 'test_started') start(test);
    if (!scope) return undefined;
    if (name === 'test_fn_start') scope.startBody(timeoutOf(test.timeout, circus));
    if (name === 'test_fn_success' || name === 'test_fn_failure') scope.endBody();
    if (name !== 'test_done') return undefined;
    running.delete(test);
    return finish(test, scope).finally(leave);
  });
}
