declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- the one kind of declaration that every module format shares
  namespace ExpectEventually {
    /** The `/jest` and `/vitest` entries each add their runner's matchers for a subject of type `T`. */
    // eslint-disable-next-line @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unused-vars -- filled in by merging
    interface RunnerMatchers<T> {}
  }
}

type MatchersIn<Runners> = Runners extends { vitest: infer Matchers }
  ? Matchers
  : Runners extends { jest: infer Matchers }
    ? Matchers
    : unknown;

/** A matcher, with up to three overloads, that resolves with `T`. */
type Retried<Matcher, T> = Matcher extends {
  (...args: infer First): unknown;
  (...args: infer Second): unknown;
  (...args: infer Third): unknown;
}
  ? (...args: First | Second | Third) => Promise<T>
  : never;

/**
 * The snapshot matchers of Jest, Vitest and jest-image-snapshot.
 * A custom matcher that calls one is refused as it runs.
 */
export const SNAPSHOT_MATCHERS = [
  'matchSnapshot',
  'toMatchSnapshot',
  'toMatchInlineSnapshot',
  'toMatchFileSnapshot',
  'toMatchAriaSnapshot',
  'toMatchAriaInlineSnapshot',
  'toMatchImageSnapshot',
  'toThrowErrorMatchingSnapshot',
  'toThrowErrorMatchingInlineSnapshot',
] as const;

type MatcherName<Key> = Key extends (typeof SNAPSHOT_MATCHERS)[number]
  ? never
  : Key extends `to${Capitalize<string>}`
    ? Exclude<Key, 'to'>
    : never;

/** The matchers after `.not`. */
export type EventualMatchers<T, Matchers = MatchersIn<ExpectEventually.RunnerMatchers<T>>> = {
  [Key in keyof Matchers as MatcherName<Key>]: Retried<Matchers[Key], T>;
};

type Negatable<T> = EventualMatchers<T> & {
  /** "Eventually not": passes at the first attempt at which the matcher does not pass. It does not mean "never". */
  not: EventualMatchers<T>;
};

/** The runner's matchers. Each one retries, and resolves with the value that passed. */
export type EventualAssertion<T> = Negatable<T> & { resolves: Negatable<T>; rejects: Negatable<unknown> };

type CallMatchers<T> = {
  [
    Key in keyof EventualMatchers<T> as Key extends `${string}${'Called' | 'Return' | 'Resolved'}${string}`
      ? Key
      : never
  ]: EventualMatchers<T>[Key];
};

/** The runner's matchers that are about a spy's calls. */
export type EventualCallAssertion<T> = CallMatchers<T> & { not: CallMatchers<T> };
