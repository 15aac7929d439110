import { findDocument, type Library, useLibrary } from '../page/testing-library/library.js';
import { findPage } from '../page/testing-library/page.js';
import { importCreateRequire } from '../platform/builtin.js';
import { runner } from '../scope/runner.js';

const require = findDocument() ? undefined : (await importCreateRequire())?.(import.meta.url);
const imported = require ? undefined : await import('@testing-library/dom');

useLibrary(() => imported ?? (require?.('@testing-library/dom') as Library));
runner.findPage = findPage;
