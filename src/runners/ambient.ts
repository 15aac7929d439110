import { matchers } from '../../matchers/index.js';
import { originals } from '../platform/builtin.js';
import { watchTimers } from '../platform/timers.js';
import { loaded } from './lazy-matchers.js';

// Every entry that can wait loads this file.

originals();
watchTimers();
loaded.matchers ??= matchers;
