import type { Readable } from 'node:stream';
import { wrongValue } from '../errors/usage.js';
import { hasMethod } from '../platform/kinds.js';
import type { Sink } from './sink.js';

type Step = IteratorResult<unknown, unknown>;

function pull(next: () => Promise<Step>, release: () => unknown, sink: Sink): () => void {
  let isOpen = true;
  const run = async (): Promise<void> => {
    for (let step = await next(); isOpen && !step.done; step = await next()) sink.next(step.value);
    if (isOpen) sink.complete();
  };
  run().catch((error: unknown) => isOpen && sink.error(error));
  return () => {
    isOpen = false;
    // The pipe has stopped, so there is nobody to report an error to.
    void Promise.resolve(release()).catch(() => undefined);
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
    return pull(
      () => reader.read(),
      () => reader.releaseLock(),
      sink,
    );
  }
  if (hasMethod(source, Symbol.asyncIterator)) {
    const iterator = source[Symbol.asyncIterator]() as AsyncIterator<unknown>;
    return pull(
      () => iterator.next(),
      () => iterator.return?.(),
      sink,
    );
  }
  if (!hasMethod(source, 'subscribe')) throw wrongValue('The source', 'an async iterable or an Observable', source);
  const subscription = source.subscribe(sink);
  return () => void (hasMethod(subscription, 'unsubscribe') && subscription.unsubscribe());
}
