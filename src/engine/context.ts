import type { AttemptContext } from '../options/types.js';

/** The end of a wait, as a signal. That is made on demand: it is costly, and few probes ask for it. */
export class EndSignal {
  #controller: AbortController | undefined;
  #hasEnded = false;

  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.#hasEnded) this.#controller.abort();
    return this.#controller.signal;
  }

  abort(): void {
    this.#hasEnded = true;
    this.#controller?.abort();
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
