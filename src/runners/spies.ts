import type { SpyCalls } from '../support/facts.js';
import { hasMethod, isObject } from '../support/values.js';

const itself = (record: unknown): unknown[] => record as unknown[];

export function callsOf(spy: unknown): SpyCalls | undefined {
  if (typeof spy !== 'function') return undefined;
  const { isSinonProxy, args, mock } = spy as { isSinonProxy?: unknown; args?: unknown; mock?: unknown };
  if (isSinonProxy && Array.isArray(args)) return { records: args, argumentsOf: itself };
  const records = isObject(mock) ? mock.calls : undefined;
  if (!Array.isArray(records)) return undefined;
  // `node:test` wraps each call's arguments; Jest and Vitest do not.
  const isWrapped = hasMethod(mock, 'callCount');
  return { records, argumentsOf: isWrapped ? (record) => (record as { arguments: unknown[] }).arguments : itself };
}
