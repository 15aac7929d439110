const REGISTRY = Symbol.for('expect-eventually.shared');

/** A value that all loaded copies of the package have in common, whatever their module format. */
export function shared<T>(name: string, create: () => T): T {
  const host = globalThis as { [REGISTRY]?: Record<string, unknown> };
  const registry = (host[REGISTRY] ??= {});
  return (registry[name] ??= create()) as T;
}
