import type { OnceKnown, OrWhileGeneric, WhileGeneric } from './generic.js';

/** An asymmetric matcher, such as `expect.any(Number)`. */
export interface Asymmetric {
  asymmetricMatch(value: unknown): boolean;
  readonly part?: never;
}

/** What `like(part)` returns. */
export interface Like<Part> {
  asymmetricMatch(value: unknown): boolean;
  readonly part: Part;
  /** For the compiler alone. It is never there. */
  readonly written?: Written<Part>;
}

// The compiler looks for unknown keys only where an object is written, and there `like` does not know the value's type.
// So each object of a part lists its keys as a field, and that field must fit the keys of the value's type.
declare const keys: unique symbol;

type Scalar = string | number | boolean | bigint | null | undefined;

/** The plain values and the keys of a part. An instance or a dictionary may have more keys than the value's type. */
type Written<Part> = Part extends Scalar
  ? Part
  : Part extends { asymmetricMatch: unknown }
    ? Part extends { part: infer Inner }
      ? Written<Inner>
      : never
    : Part extends readonly unknown[]
      ? { readonly [Key in keyof Part]: Written<Part[Key]> }
      : Part extends Record<string, unknown>
        ? string extends keyof Part
          ? never
          : { readonly [Key in keyof Part]: Written<Part[Key]> } & { readonly [Key in keyof Part as typeof keys]: Key }
        : never;

/** What may be written for a `T`. It has no matchers, so the compiler can pick a union's member by its tag. */
type Writable<T> = OrWhileGeneric<
  unknown extends T
    ? unknown
    : T extends Scalar
      ? T
      : T extends readonly unknown[]
        ? { readonly [Key in keyof T]: Writable<T[Key]> }
        : [keyof T] extends [never]
          ? unknown
          : FieldsOf<T>,
  unknown
>;

type FieldsOf<T> = { readonly [Key in keyof T]?: Writable<T[Key]> } & { readonly [keys]?: keyof T };

/** A `like(…)` for a value of type `T`. The order of its fields is the order in which the compiler reports errors. */
interface LikeOf<T> {
  asymmetricMatch(value: unknown): boolean;
  readonly written?: Writable<T>;
  readonly part: Part<T>;
}

type Opaque = ((...args: never[]) => unknown) | Date | RegExp | Error;

type TextTest<T> = T extends string ? RegExp : never;

type Members<T> = T extends Opaque
  ? T
  : T extends ReadonlyMap<infer Key, infer Item>
    ? ReadonlyMap<Key, Expected<Item>>
    : T extends ReadonlySet<infer Item>
      ? ReadonlySet<Expected<Item>>
      : T extends readonly unknown[]
        ? { readonly [Key in keyof T]: Expected<T[Key]> }
        : T extends object
          ? T | WholeObjectWithoutLike<T> | WhileGeneric<T[keyof T], { readonly [Key in keyof T]: Expected<T[Key]> }>
          : T | TextTest<T>;

type Part<T> = unknown extends T
  ? unknown
  : T extends Opaque | ReadonlyMap<unknown, unknown> | ReadonlySet<unknown>
    ? Members<T> | Partial<T> | (T extends Error ? PartOf<T> : never)
    : T extends readonly unknown[]
      ? { readonly [Key in keyof T]: InPart<T[Key]> }
      : T extends object
        ? PartOf<T>
        : T | TextTest<T>;

// These types have names of their own, because the compiler's errors print them.
type WholeObjectWithoutLike<T> = {
  readonly [Key in keyof T as T[Key] extends ((...args: never[]) => unknown) | AbortSignal ? never : Key]: Expected<
    T[Key]
  >;
};

type PartOf<T> = { readonly [Key in keyof T]?: InPart<T[Key]> };

type InPart<T> = OrWhileGeneric<Part<T>, T> | Asymmetric | { readonly part: Part<T> };

type AnyKey<T> = T extends unknown ? keyof T : never;

/** Allows `like({ type })` on a union in a generic helper, where the generic `type` fits no single member. */
type AnyTag<T, Key extends keyof T = keyof T> =
  true extends IsUnion<T>
    ? Key extends unknown
      ? [T[Key]] extends [string | number]
        ? {
            readonly part: { readonly [Other in AnyKey<T>]?: Other extends Key ? T[Key] : never };
            readonly written?: { readonly [keys]: Key };
          }
        : never
      : never
    : never;

// The outer condition, here and in `Matched`, makes the compiler use the type's name in a generic helper's declaration.
/** A `T` in which anything may be replaced by an asymmetric matcher or by `like(…)`, and a string by a `RegExp`. */
export type Expected<T> = [T] extends [unknown]
  ? | OrWhileGeneric<Whole<T>, T | Like<unknown>>
    | Asymmetric
    | LikeOf<Exclude<T, string | number>>
    | AnyTag<Extract<T, object>>
  : never;

// This distributes over a union first, so that the compiler accepts a pattern for `T` as a pattern for `Widened<T>`.
type Whole<T> = T extends unknown ? (unknown extends T ? Anything : Members<T>) : never;

// In a union, `unknown` would absorb the function type beside it, and a function pattern's
// parameter would lose its type.
type Anything = NonNullable<unknown> | null | undefined;

/** A value to equal, a `RegExp`, `like(part)`, or a synchronous function of the value. */
export type Pattern<T> = Expected<T> | ((value: T) => unknown);

export type Nothing = undefined | ReturnType<() => void>;

/** Whether a result is `T | undefined`. */
export type IsAmbiguous<T> = unknown extends T
  ? false
  : undefined extends T
    ? [Exclude<T, Nothing>] extends [never]
      ? false
      : true
    : false;

/** No pattern has this type. Its text appears in the compiler's error, as advice. */
type ReturnFalse = 'A pattern for what must not happen cannot return undefined. For "no", return false.';

/** Refuses a function pattern whose result may be a value or `undefined`. */
export type PatternCheck<P> = OrWhileGeneric<
  P extends (value: never) => infer Result ? (IsAmbiguous<Result> extends true ? ReturnFalse : unknown) : unknown,
  unknown
>;

/** The `failOn` option of a wait for a value or a message of type `T`. */
export interface FailOn<T> {
  /**
   * Fails the wait at once on a value or message that matches this pattern.
   * If the value also matches what you wait for, it counts as a match.
   *
   * @example
   * await waitForValue(() => job, like({ status: 'done' }), { failOn: like({ status: 'failed' }) });
   */
  failOn?: Pattern<T> | undefined;
}

type Tags<Part> = {
  [Key in keyof Part as 0 extends 1 & Part[Key] ? never : Part[Key] extends object ? never : Key]: Part[Key];
};

type Clashes<T, Tag> = {
  [Key in keyof Tag]: Key extends keyof T ? ([Tag[Key] & T[Key]] extends [never] ? Key : never) : Key;
}[keyof Tag];

type MayMatch<T, Tag> = T extends object ? ([Clashes<T, Tag>] extends [never] ? T : never) : never;

/** The members of the union `T` that `like(part)` can match. */
export type Tagged<T, Part> = [MayMatch<T, Tags<Part>>] extends [never] ? T : MayMatch<T, Tags<Part>>;

/** What `P` narrows `T` to, if it is a type guard. */
export type Guarded<T, P> = P extends ((value: T) => value is infer Narrow extends T) ? Narrow : T;

/** The type of a `T` that matched `P`. A type guard narrows `T`, and so does a tag, as in `like({ type: 'saved' })`. */
export type Matched<T, P> = P extends unknown
  ? 0 extends 1 & P
    ? T
    : P extends Like<infer Part>
      ? Tagged<T, Part>
      : Guarded<T, P>
  : never;

type IsUnion<T, All = T> = T extends unknown ? ([All] extends [T] ? false : true) : never;

type Primitive<T> = T extends string
  ? string
  : T extends number
    ? number
    : T extends boolean
      ? boolean
      : T extends bigint
        ? bigint
        : never;

/** Widens a single literal type. `() => 1` is typed as returning `1`, but a pattern must be able to wait for `2`. */
export type Widened<T> = T | OnceKnown<true extends IsUnion<T> ? never : Primitive<T>>;
