import { type Library, useLibrary } from '../page/testing-library/library.js';
import { findPage } from '../page/testing-library/page.js';
import { runner } from '../scope/runner.js';

// This is the `require` form of the Testing Library entry.

// eslint-disable-next-line @typescript-eslint/no-require-imports -- it is loaded once there is a document
useLibrary(() => require('@testing-library/dom') as Library);
runner.findPage = findPage;
