import { misuse, requireFunction } from '../errors/usage.js';
import { asArgumentList } from '../patterns/slips.js';
import { isThenable } from '../platform/kinds.js';

/** Where a source's values go. It is an Observable's observer, and none of its functions throws. */
export interface Sink {
  next: (value: unknown) => void;
  error: (error: unknown) => void;
  complete: () => void;
}

/**
 * Reads the `map` option.
 * Returns a function that maps its arguments and sends the result. That function never throws.
 */
export function mapInto(sink: Pick<Sink, 'next' | 'error'>, map: unknown): (...args: unknown[]) => void {
  if (map === undefined) return (...args) => sink.next(args.length > 1 ? asArgumentList(args) : args[0]);
  requireFunction('Option "map"', map);
  return (...args) => {
    try {
      const message = (map as (...args: unknown[]) => unknown)(...args);
      if (!isThenable(message)) return sink.next(message);
      // No pattern would match the promise, so every refutation would pass.
      message.then(undefined, () => undefined);
      sink.error(
        misuse('Option "map" must be synchronous, but it returned a promise. Pipe an async generator instead.'),
      );
    } catch (error) {
      sink.error(error);
    }
  };
}
