import { hasMethod, read } from './kinds.js';

/** The calls that a spy has recorded. */
export interface SpyCalls {
  /** The name that it was given, or that of the function that it replaces. */
  name: string | undefined;
  /** One object for each call, which stays the same until the spy is cleared. */
  records: readonly unknown[];
  argumentsOf(record: unknown): unknown[];
}

const itself = (record: unknown): unknown[] => record as unknown[];

/** What the libraries call a spy that has no name. */
const UNNAMED = new Set(['', 'jest.fn()', 'vi.fn()', 'spy', 'stub', 'fake']);

function givenNameOfSpy(spy: { name: string; displayName?: unknown }): string | undefined {
  const name = hasMethod(spy, 'getMockName') ? spy.getMockName() : (spy.displayName ?? spy.name);
  return typeof name === 'string' && !UNNAMED.has(name) ? name : undefined;
}

/** Whether a spy of Jest or Vitest, or a stub of Sinon, was given nothing to do. */
export function hasNoImplementation(spy: unknown): boolean {
  if (hasMethod(spy, 'getMockImplementation')) return spy.getMockImplementation() === undefined;
  return read(spy, 'defaultBehavior') === null && read(read(spy, 'behaviors'), 'length') === 0;
}

/** The calls of a spy of Jest, Vitest, Sinon or `node:test`. Any other value has none. */
export function callsOf(spy: unknown): SpyCalls | undefined {
  if (typeof spy !== 'function') return undefined;
  const args = read(spy, 'isSinonProxy') && read(spy, 'args');
  if (Array.isArray(args)) return { name: givenNameOfSpy(spy), records: args, argumentsOf: itself };
  const mock = read(spy, 'mock');
  const records = read(mock, 'calls');
  if (!Array.isArray(records)) return undefined;
  // `node:test` wraps each call's arguments; Jest and Vitest do not.
  const isWrapped = hasMethod(mock, 'callCount');
  return {
    name: givenNameOfSpy(spy),
    records,
    argumentsOf: isWrapped ? (record) => (record as { arguments: unknown[] }).arguments : itself,
  };
}
