import type { AsyncLocalStorage } from 'node:async_hooks';
import { builtin } from '../platform/builtin.js';

/** Tells concurrent tests apart. Async context slows all promises, so it is on only while one runs. */
export class ConcurrentTests<Test> {
  readonly #storage: AsyncLocalStorage<Test> | undefined;
  #running = 0;

  constructor() {
    const hooks = builtin('node:async_hooks');
    this.#storage = hooks && new hooks.AsyncLocalStorage();
  }

  /** The test that the running code belongs to, if it is a concurrent one. */
  current(): Test | undefined {
    return this.#storage?.getStore();
  }

  /** What `run` starts belongs to `test`, until `leave`. */
  enter(test: Test): { run: <Result>(body: () => Result) => Result; leave: () => void } {
    this.#running++;
    return {
      run: (body) => (this.#storage ? this.#storage.run(test, body) : body()),
      leave: () => void (--this.#running === 0 && this.#storage?.disable()),
    };
  }

  run<Result>(test: Test, body: () => Promise<Result>): Promise<Result> {
    const { run, leave } = this.enter(test);
    return run(body).finally(leave);
  }
}
