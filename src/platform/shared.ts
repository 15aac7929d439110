/** The build puts the `version` of package.json here. */
const VERSION = '__VERSION__';

/**
 * A key that all loaded copies of this release have in common, whatever their module format. Another installed release
 * has other keys, because the objects behind them are private and change between releases.
 */
export function releaseKey(name: string): symbol {
  return Symbol.for(`expect-eventually@${VERSION}.${name}`);
}

const REGISTRY = releaseKey('shared');

/** A value that all loaded copies of this release have in common. */
export function shared<T>(name: string, create: () => T): T {
  const host = globalThis as unknown as Record<symbol, Record<string, unknown> | undefined>;
  const registry = (host[REGISTRY] ??= {});
  return (registry[name] ??= create()) as T;
}

/** Calls `action` the first time, and gives the same result ever after. */
export function once<Args extends unknown[], Result>(action: (...args: Args) => Result): (...args: Args) => Result {
  let first: { result: Result } | undefined;
  return (...args) => (first ??= { result: action(...args) }).result;
}
