import { isMisuse } from '../errors/usage.js';
import { time } from '../platform/clock.js';
import { raise } from './owner.js';

const turn = (): Promise<void> => new Promise((resolve) => time.clock.after(0, resolve));

/** Hears the unhandled rejections of Node or of a browser. Returns a cancel function. */
function listen(onError: (error: unknown) => void): () => void {
  const host = globalThis as Partial<EventTarget> & { process?: Partial<NodeJS.Process> };
  const onEvent = (event: Event & { reason?: unknown }): void => onError(event.reason);
  host.process?.on?.('unhandledRejection', onError);
  host.addEventListener?.('unhandledrejection', onEvent);
  return () => {
    host.process?.off?.('unhandledRejection', onError);
    host.removeEventListener?.('unhandledrejection', onEvent);
  };
}

/**
 * Resolves with our own errors that nothing handles in this turn, so that they fail their test and not the run.
 * Jest keeps `process` from its tests and does the same itself.
 */
export async function unhandledRejections(): Promise<unknown[]> {
  const errors = new Set<unknown>();
  const stop = listen((error) => void errors.add(error));
  // A browser queues its report when this turn ends, so only what is queued after that comes behind it.
  await turn().then(turn);
  stop();
  // Vitest leaves them all to whoever else is listening.
  [...errors].filter((error) => !isMisuse(error)).forEach(raise);
  return [...errors].filter(isMisuse);
}
