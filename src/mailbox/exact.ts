import type { Call } from '../engine/condition.js';
import { retry } from '../engine/retry.js';
import { CallSite } from '../errors/call-site.js';
import { matchIf, type Referee } from '../evidence/judgement.js';
import type { Settings } from '../options/settings.js';
import type { WindowOptions } from '../options/types.js';
import { follow } from '../scope/owner.js';
import { receiving } from './receiving.js';
import type { Search } from './search.js';

/**
 * `assertReceiveAll` with `exact`. It is two waits on one search: a receive, and then a window in which no other message
 * may come. The search stays in its queue between the two, so it misses nothing, and takes its messages only at the end.
 */
export function receiveExactly(call: Call, open: (settings: Settings, referee: Referee) => Search): Promise<unknown> {
  // The window starts after an `await`, where the stack no longer has the user's line.
  const site = new CallSite(call.caller);
  let search: Search;
  const receive = retry({ isFollowed: true, ...call }, (settings, referee) => {
    search = open(settings, referee);
    return { ...receiving(search), onEnd: (hasPassed) => hasPassed || search.queue.leave(search, false) };
  });

  const watch = (): Promise<unknown> => {
    const { duration, interval, signal, message, fakeTimers } = call.options as WindowOptions;
    const options = { duration, interval, signal, message, fakeTimers };
    return retry({ caller: call.caller, site, options, kind: 'consistently', counts: 'nothing' }, () => ({
      ...receiving(search),
      judge: () => matchIf(!search.stray),
    }));
  };
  return follow(receive, watch, (error) => {
    throw error;
  });
}
