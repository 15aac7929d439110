import { findPage } from '../runners/testing-library/page.js';
import { runner } from '../support/runner.js';

runner.findPage = findPage;
