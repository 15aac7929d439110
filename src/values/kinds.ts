export function isObject(value: unknown): value is Record<PropertyKey, unknown> {
  return typeof value === 'object' && value !== null;
}

/** True for an object literal of any realm. */
export function isPlainObject(value: unknown): value is Record<PropertyKey, unknown> {
  if (!isObject(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

export function hasMethod<Name extends PropertyKey>(
  value: unknown,
  name: Name,
): value is Record<Name, (...args: unknown[]) => unknown> {
  if (!isObject(value) && typeof value !== 'function') return false;
  return typeof (value as Record<Name, unknown>)[name] === 'function';
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return hasMethod(value, 'then');
}

/** The built-in kind of a value, such as `'Map'`. Unlike `instanceof` it holds across realms. */
export function kindOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

/** True for a class, or for an error's constructor written the old way. */
export function isClass(fn: (...args: never[]) => unknown): boolean {
  const { prototype } = fn as { prototype: unknown };
  return (isObject(prototype) && 'message' in prototype) || /^class\b/.test(String(fn));
}

export function isError(value: unknown): value is Error {
  return value instanceof Error || kindOf(value) === 'Error';
}
