/** Bun's failures are plain errors, thrown from a native matcher. */
export function isBunFailure(message: string, stack = ''): boolean {
  return 'Bun' in globalThis && (message.startsWith('expect(received)') || /^ +at to[A-Z]\w* \(unknown\)/m.test(stack));
}

/** Its refusals of a value, but for those that say it is missing. */
export const BUN_REFUSAL = /^(Received value|Expected (value|received|and actual values)) (?![^]*(undefined|null)$)/;
