/* eslint-disable @typescript-eslint/no-require-imports -- `import()` would make a failure asynchronous */

import { withoutMocks } from './builtin.js';
import { once } from './shared.js';

// @__NO_SIDE_EFFECTS__
function onFirstUse<Library>(load: () => Library): () => Library {
  return once(() => withoutMocks(load));
}

// The build copies these into the engine, so that no mock of `fs` or of a module can reach them.
export const prettyFormat = onFirstUse(() => require('pretty-format') as typeof import('pretty-format'));
export const jestDiff = onFirstUse(() => require('jest-diff') as typeof import('jest-diff'));
export const expectUtils = onFirstUse(() => require('@jest/expect-utils') as typeof import('@jest/expect-utils'));
