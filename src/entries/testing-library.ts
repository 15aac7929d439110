import { findPage } from '../page/testing-library/page.js';
import { runner } from '../scope/runner.js';

runner.findPage = findPage;
