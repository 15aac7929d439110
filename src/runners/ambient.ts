import { runnerTimers } from '../platform/clock.js';
import { countOwnTimers } from './jest/own-timers.js';

// Every entry that can wait loads this file.

runnerTimers.count ??= countOwnTimers;
