import { hasMethod, isObject, read } from './kinds.js';

/** The result of `find` in Vue Test Utils when there is no match. It throws when anything but `exists` is read. */
export function isEmptyWrapper(value: unknown): boolean {
  if (!isObject(value) || !hasMethod(value, 'exists')) return false;
  return (Object.getPrototypeOf(value) === null || 'findComponent' in value) && value.exists() === false;
}

/** What to print for a wrapper or a component of Vue, which warns if a component's keys are listed. */
export function standInForVue(value: object): unknown {
  if (isEmptyWrapper(value)) return '[an empty wrapper]';
  if ('findComponent' in value) return read(value, 'element');
  if (!('$nextTick' in value && '$el' in value)) return undefined;
  const parts = [read(value, '$props'), read(value, '$data'), read(read(value, '$'), 'setupState')];
  return Object.assign({}, ...parts) as object;
}
