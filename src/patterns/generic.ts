// In a user's generic helper the compiler cannot work out a conditional type, and so refuses every
// argument for it. These tell that case from the usual one, which they leave as strict as it is. They
// rest on one rule: such a type is judged by its branches, less a branch that is `any`.
/* eslint-disable @typescript-eslint/no-explicit-any -- for that rule; no value gets this type */

/** `any` once `T` is known, and judged to be `never` until then. The `null` stops distribution. */
type IsKnown<T> = T | null extends unknown ? any : never;

/** For a parameter: accepts `Fallback` while `T` depends on a type parameter, and nothing once it is known. */
export type WhileGeneric<T, Fallback> = [IsKnown<T>] extends [never] ? Fallback : never;

/** For a parameter: `Exact`, or `Fallback` while the compiler cannot work that out. */
export type OrWhileGeneric<Exact, Fallback> = Exact | WhileGeneric<Exact, Fallback>;

/** `T` once it is known, and judged to be `never` until then, when nothing is inferred for `Known`. */
export type OnceKnown<T> = [T] extends [infer Known] ? (unknown extends Known ? any : Known) : never;
