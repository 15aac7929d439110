/** An asymmetric matcher, such as `expect.any(Number)`. */
export interface Asymmetric {
  asymmetricMatch(value: unknown): boolean;
  readonly part?: never;
}

/** What `like(part)` returns. */
export interface Like<Part> {
  asymmetricMatch(value: unknown): boolean;
  readonly part: Part;
}

type Opaque = ((...args: never[]) => unknown) | Date | RegExp | Error;

type Members<T> = T extends Opaque
  ? T
  : T extends ReadonlyMap<infer Key, infer Item>
    ? ReadonlyMap<Key, Expected<Item>>
    : T extends ReadonlySet<infer Item>
      ? ReadonlySet<Expected<Item>>
      : T extends readonly unknown[]
        ? { readonly [Key in keyof T]: Expected<T[Key]> }
        : T extends object
          ? | {
                readonly [Key in keyof T as T[Key] extends (...args: never[]) => unknown ? never : Key]: Expected<
                  T[Key]
                >;
              }
            | T
          : T;

type Part<T> = unknown extends T
  ? unknown
  : T extends Opaque | ReadonlyMap<unknown, unknown> | ReadonlySet<unknown>
    ? Members<T> | Partial<T>
    : T extends readonly unknown[]
      ? { readonly [Key in keyof T]: Part<T[Key]> | Asymmetric | Like<Part<T[Key]>> }
      : T extends object
        ? { readonly [Key in keyof T]?: Part<T[Key]> | Asymmetric | Like<Part<T[Key]>> }
        : T;

/** A `T` in which anything may be replaced by an asymmetric matcher or by `like(…)`. */
export type Expected<T> = unknown extends T ? Anything : Members<T> | Asymmetric | Like<Part<T>>;

// Unlike `unknown`, this does not swallow the function beside it in a union, whose parameter needs a type.
type Anything = NonNullable<unknown> | null | undefined;

/** A value to equal, `like(part)`, or a synchronous function of the value. */
export type Pattern<T> = Expected<T> | ((value: T) => unknown);

type Tags<Part> = {
  [Key in keyof Part as 0 extends 1 & Part[Key] ? never : Part[Key] extends object ? never : Key]: Part[Key];
};

type Clashes<T, Tag> = {
  [Key in keyof Tag]: Key extends keyof T ? ([Tag[Key] & T[Key]] extends [never] ? Key : never) : Key;
}[keyof Tag];

type MayMatch<T, Tag> = T extends object ? ([Clashes<T, Tag>] extends [never] ? T : never) : never;

type Tagged<T, Part> = [MayMatch<T, Tags<Part>>] extends [never] ? T : MayMatch<T, Tags<Part>>;

/** What is known of a `T` that matched `P`: a type guard narrows it, and so do the tags in `like(…)`. */
export type Matched<T, P> = 0 extends 1 & P
  ? T
  : P extends ((value: T) => value is infer Narrow extends T)
    ? Narrow
    : P extends Like<infer Part>
      ? Tagged<T, Part>
      : T;

type IsUnion<T, Whole = T> = T extends unknown ? ([Whole] extends [T] ? false : true) : never;

/** `() => 1` is typed as returning the literal `1`, but a wait is for a value that changes. */
export type Widened<T> =
  true extends IsUnion<T>
    ? T
    : T extends string
      ? string
      : T extends number
        ? number
        : T extends boolean
          ? boolean
          : T extends bigint
            ? bigint
            : T;
