// Looking at a user's value must never throw, and some do: a Chai assertion refuses to be asked for what it lacks.

/** A property of any value, or `undefined` if reading it throws. */
export function read(value: unknown, key: PropertyKey): unknown {
  try {
    return (value as Record<PropertyKey, unknown> | null | undefined)?.[key];
  } catch {
    return undefined;
  }
}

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
  return (isObject(value) || typeof value === 'function') && typeof read(value, name) === 'function';
}

/** What the value's own `toString` returns. */
export function callToString(value: unknown): string | undefined {
  const toString = read(value, 'toString');
  return typeof toString === 'function' ? String(toString.call(value)) : undefined;
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return hasMethod(value, 'then');
}

/** The built-in kind of a value, such as `'Map'`. Unlike `instanceof` it holds across realms. */
export function kindOf(value: unknown): string {
  try {
    return Object.prototype.toString.call(value).slice(8, -1);
  } catch {
    return 'Object';
  }
}

/** True for a class, whose prototype cannot be replaced, or for an error's constructor written the old way. */
export function isClass(fn: (...args: never[]) => unknown): boolean {
  const { value: prototype, writable } = { ...Object.getOwnPropertyDescriptor(fn, 'prototype') } as Record<
    string,
    unknown
  >;
  return isObject(prototype) && (writable === false || 'message' in prototype);
}

/** True for a class, and for a built-in constructor. `Boolean` is left out, because it is also a predicate. */
export function isConstructor(fn: (...args: never[]) => unknown): boolean {
  const isBuiltIn = /^[A-Z]/.test(fn.name) && Reflect.get(globalThis, fn.name) === fn;
  return fn !== Boolean && (isBuiltIn || isClass(fn));
}

export function isError(value: unknown): value is Error {
  return value instanceof Error || /^(Error|DOMException)$/.test(kindOf(value));
}
