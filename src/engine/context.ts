import type { AttemptContext } from '../options/types.js';
import { originals } from '../platform/builtin.js';
import { hasMethod, read } from '../platform/kinds.js';
import { currentTest } from '../scope/test-scope.js';

/** Whether `value` is a `Response`, or a stream of Node or of the web. */
function isReadable(value: unknown): boolean {
  return (
    (hasMethod(value, 'arrayBuffer') && read(value, 'bodyUsed') !== undefined) ||
    hasMethod(value, 'getReader') ||
    hasMethod(value, 'unpipe')
  );
}

/** The end of a wait, as a signal. That is made on demand: it is costly, and few probes ask for it. */
export class EndSignal {
  #controller: AbortController | undefined;
  #hasEnded = false;

  get signal(): AbortSignal {
    this.#controller ??= new (originals().AbortController)();
    if (this.#hasEnded) this.#controller.abort();
    return this.#controller.signal;
  }

  /** Aborts now, or when the test ends if the wait passed with a `result` that is yet to be read. */
  abortAfter(result: unknown): void {
    const abort = (): void => {
      this.#hasEnded = true;
      this.#controller?.abort();
    };
    if (this.#controller && isReadable(result)) currentTest()?.onEnd(abort);
    else abort();
  }
}

/** What a probe is called with. */
export class Context implements AttemptContext {
  declare readonly signal: AbortSignal;
  readonly #end: EndSignal;

  // An own property, so that `{ ...context }` has it too.
  static readonly #SIGNAL: PropertyDescriptor = {
    enumerable: true,
    get(this: Context): AbortSignal {
      return this.#end.signal;
    },
  };

  constructor(
    readonly attempt: number,
    end: EndSignal,
  ) {
    this.#end = end;
    Object.defineProperty(this, 'signal', Context.#SIGNAL);
  }
}
