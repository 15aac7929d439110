import type { Readable } from 'node:stream';
import { asArgumentList } from '../patterns/near-miss.js';
import { hasMethod, isThenable } from '../platform/kinds.js';
import { misuse, requireFunction, wrongValue } from '../report/usage.js';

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
  const toMessage = requireFunction('Option "map"', map);
  return (...args) => {
    try {
      const message = toMessage(...args);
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

function pull(iterator: { next(): Promise<IteratorResult<unknown>>; return?(): unknown }, sink: Sink): () => void {
  let isOpen = true;
  const run = async (): Promise<void> => {
    for (let step = await iterator.next(); isOpen && !step.done; step = await iterator.next()) sink.next(step.value);
    if (isOpen) sink.complete();
  };
  run().catch((error: unknown) => isOpen && sink.error(error));
  return () => {
    isOpen = false;
    // The pipe has stopped, so there is nobody to report an error to.
    void Promise.resolve(iterator.return?.()).catch(() => undefined);
  };
}

function flow(stream: Readable, sink: Sink): () => void {
  // A stream that is destroyed closes without an end.
  const onEnd = (): void => {
    stream.off('end', onEnd).off('close', onEnd);
    if (!stream.errored) sink.complete();
  };
  stream.on('data', sink.next).on('error', sink.error).on('end', onEnd).on('close', onEnd).resume();
  if (stream.errored) sink.error(stream.errored);
  else if (stream.readableEnded || stream.closed) onEnd();
  return () => {
    stream.off('data', sink.next).off('error', sink.error).off('end', onEnd).off('close', onEnd);
    // Reset the stream to "not read yet", which keeps its data. After `pause()`, the next listener would get no data.
    if (stream.listenerCount('data') === 0) Object.assign(stream, { readableFlowing: null });
  };
}

/** Feeds `sink` from a stream, an async iterable or an Observable, until the result is called. */
export function pipeInto(source: unknown, sink: Sink): () => void {
  // Streams are async iterables too, but stopping their iteration would destroy them.
  if (hasMethod(source, 'unpipe')) return flow(source as unknown as Readable, sink);
  if (hasMethod(source, 'getReader')) {
    const reader = source.getReader() as ReadableStreamDefaultReader;
    return pull({ next: () => reader.read(), return: () => reader.releaseLock() }, sink);
  }
  if (hasMethod(source, Symbol.asyncIterator)) {
    return pull(source[Symbol.asyncIterator]() as AsyncIterator<unknown>, sink);
  }
  if (!hasMethod(source, 'subscribe')) {
    throw wrongValue('The source', 'an async iterable or an Observable, or a ChildProcess', source);
  }
  const subscription = source.subscribe(sink);
  return () => void (hasMethod(subscription, 'unsubscribe') && subscription.unsubscribe());
}
