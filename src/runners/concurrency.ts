import type { AsyncLocalStorage } from 'node:async_hooks';
import { builtin } from '../support/platform.js';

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

  async run<Result>(test: Test, body: () => Promise<Result>): Promise<Result> {
    this.#running++;
    try {
      return await (this.#storage ? this.#storage.run(test, body) : body());
    } finally {
      if (--this.#running === 0) this.#storage?.disable();
    }
  }
}
