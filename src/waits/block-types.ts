import type { AttemptContext } from '../options/types.js';

/** A sync or async function that passes unless it throws or returns a falsy value other than `undefined`. */
export type Block<T> = (context: AttemptContext) => T | PromiseLike<T>;

type Nothing = undefined | ReturnType<() => void>;

/** Whether a block's result is `T | undefined`, which would pass while there is no `T` yet. */
export type IsAmbiguous<T> = unknown extends T
  ? false
  : undefined extends T
    ? [Exclude<T, Nothing>] extends [never]
      ? false
      : true
    : false;

/** No block has this type: it is here to be read in the compiler's error. */
export type UseWaitUntil = 'A block that returns undefined passes. To wait for a value, use waitUntil.';

export type CheckedBlock<T> = Block<T> & (IsAmbiguous<T> extends true ? UseWaitUntil : unknown);
