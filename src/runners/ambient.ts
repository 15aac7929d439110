import { matchers } from '../../matchers/index.js';
import { joinFakeTime } from '../fake-time/wait-on-fake-clock.js';
import { joinPage } from '../page/wait-on-page.js';
import { originals } from '../platform/builtin.js';
import { watchTimers } from '../platform/timers.js';
import { joins } from '../time/companion.js';
import { loaded } from './lazy-matchers.js';

// Every entry that can wait loads this file.

originals();
loaded.matchers ??= matchers;
watchTimers();
// A wait in progress knows its companions by these functions, so a second loaded copy must not replace them.
if (joins.size === 0) joins.add(joinPage).add(joinFakeTime);
