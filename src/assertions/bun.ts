/** Bun's failures are plain errors, thrown from a native matcher. */
export function isBunFailure(error: Error, message: string): boolean {
  // The first read of a stack is slow, as it goes through the runner's source maps.
  if (!('Bun' in globalThis)) return false;
  return message.startsWith('expect(received)') || /^ +at to[A-Z]\w* \(unknown\)/m.test(error.stack ?? '');
}

/** Its refusals of a value, but for those that say it is missing. */
export const BUN_REFUSAL = /^(Received value|Expected (value|received|and actual values)) (?![^]*(undefined|null)$)/;
