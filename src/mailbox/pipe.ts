import { wrongValue } from '../engine/usage.js';
import { hasMethod } from '../engine/values.js';

export interface Sink {
  next: (value: unknown) => void;
  error: (error: unknown) => void;
}

function pull(iterator: AsyncIterator<unknown, unknown>, sink: Sink): () => void {
  let isOpen = true;
  const run = async (): Promise<void> => {
    for (let step = await iterator.next(); isOpen && !step.done; step = await iterator.next()) sink.next(step.value);
  };
  run().catch((error: unknown) => isOpen && sink.error(error));
  return () => {
    isOpen = false;
    // Nobody is listening any more, for an error either.
    void Promise.resolve(iterator.return?.()).catch(() => undefined);
  };
}

/** Feeds `sink` from an Observable or an async iterable, until the result is called. */
export function pipeInto(source: unknown, sink: Sink): () => void {
  if (hasMethod(source, Symbol.asyncIterator)) {
    return pull(source[Symbol.asyncIterator]() as AsyncIterator<unknown>, sink);
  }
  if (!hasMethod(source, 'subscribe')) throw wrongValue('The source', 'an async iterable or an Observable', source);
  const subscription = source.subscribe({ ...sink, complete: () => undefined });
  return () => void (hasMethod(subscription, 'unsubscribe') && subscription.unsubscribe());
}
