/* eslint-disable @typescript-eslint/no-require-imports -- `import()` would make a failure asynchronous */

import { once } from './shared.js';

// Loaded on first use, so that a test file pays only for what it needs.
export const prettyFormat = once(() => require('pretty-format') as typeof import('pretty-format'));
export const jestDiff = once(() => require('jest-diff') as typeof import('jest-diff'));
export const expectUtils = once(() => require('@jest/expect-utils') as typeof import('@jest/expect-utils'));
