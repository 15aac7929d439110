import { time } from '../support/clock.js';
import { isMisuse } from '../support/usage.js';
import { raise } from './owner.js';

/**
 * Resolves, after a turn, with our own errors that nothing handled in it, so that they fail their test and not the run.
 * Jest keeps `process` from its tests and does the same itself.
 */
export async function unhandledRejections(): Promise<unknown[]> {
  const { process: host } = globalThis as { process?: Partial<NodeJS.Process> };
  const errors: unknown[] = [];
  const collect = (error: unknown): unknown => errors.push(error);
  host?.on?.('unhandledRejection', collect);
  await new Promise<void>((resolve) => time.clock.after(0, resolve));
  host?.off?.('unhandledRejection', collect);
  // Vitest leaves them all to whoever else is listening.
  errors.filter((error) => !isMisuse(error)).forEach(raise);
  return errors.filter(isMisuse);
}
