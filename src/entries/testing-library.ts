import { findPage } from '../page/testing-library/page.js';
import { runner } from '../platform/runner.js';

runner.findPage = findPage;
