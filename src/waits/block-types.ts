import type { AttemptContext } from '../options/types.js';
import type { WhileGeneric } from '../patterns/generic.js';

/** A sync or async function that passes unless it throws or returns a falsy value other than `undefined`. */
export type Block<T> = (context: AttemptContext) => T | PromiseLike<T>;

type Nothing = undefined | ReturnType<() => void>;

/** Whether a block's result is `T | undefined`, which would pass while there is no `T` yet. */
type IsAmbiguous<T> = unknown extends T
  ? false
  : undefined extends T
    ? [Exclude<T, Nothing>] extends [never]
      ? false
      : true
    : false;

/** No block has this type: it is here to be read in the compiler's error. */
type UseWaitUntil = 'A block that returns undefined passes. To wait for a value, use waitUntil.';

/** What a block that returns `T` must also be. A type parameter is taken on trust, unless `undefined` stands beside it. */
export type BlockCheck<T> =
  (IsAmbiguous<T> extends true ? UseWaitUntil : unknown) | WhileGeneric<T extends Nothing ? unknown : T, unknown>;

/** A block whose result is not `T | undefined`. */
export type CheckedBlock<T> = Block<T> & BlockCheck<T>;
