import { afterMicrotasks, time, turn } from '../platform/clock.js';
import { shared } from '../platform/shared.js';
import { afterTimers } from '../platform/sleeper.js';

// React warns of every update outside `act` while this flag is set, and a wait is there to let such
// updates happen. Testing Library's `waitFor` clears the flag for the same reason.
const globals = globalThis as { IS_REACT_ACT_ENVIRONMENT?: unknown };
const suspension = shared<{ holders: number; flag?: unknown }>('react', () => ({ holders: 0 }));

/** Clears the flag. The last holder to let go leaves it as the first one found it. */
export function holdActFlag(): () => void {
  if (suspension.holders++ === 0) {
    suspension.flag = globals.IS_REACT_ACT_ENVIRONMENT;
    if (suspension.flag) globals.IS_REACT_ACT_ENVIRONMENT = false;
  }
  return () => {
    if (--suspension.holders === 0) globals.IS_REACT_ACT_ENVIRONMENT = suspension.flag;
  };
}

/** Testing Library's `act` sets the flag for as long as it runs. */
export function isActFlagSet(): boolean {
  return globals.IS_REACT_ACT_ENVIRONMENT === true;
}

/** Whether the flag was set before any wait cleared it. */
export function wasActFlagSet(): boolean {
  return isActFlagHeld() ? suspension.flag === true : isActFlagSet();
}

export function isActFlagHeld(): boolean {
  return suspension.holders > 0;
}

/** Holds the flag, if React is being tested. */
export function suspendActWarnings(): (() => void) | undefined {
  return isActFlagHeld() || isActFlagSet() ? holdActFlag() : undefined;
}

/** Waits for one timer with no delay, unless a turn of the event loop leaves nothing that could run before it. */
function afterPendingTimers(): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      cancelTimer();
      cancelTurn();
      resolve();
    };
    const look = (): void => {
      const { work, immediates, timers } = time.clock.inFlight();
      // Where the platform shows nothing, as in a browser, our own timer is missed too, and the count is below zero.
      if (work.length > 0 || immediates !== 0 || timers < 0) return;
      // An event loop that sleeps does so for a whole millisecond, although our timer is due in half of one on average.
      if (timers > 0) cancelTurn = time.clock.after(0, look);
      else end();
    };
    const cancelTimer = time.clock.after(1, end);
    let cancelTurn = time.clock.after(0, look);
  });
}

/** Waits for timers with no delay, and for React to render what the promises that were ready have told it. */
export async function settleReact(): Promise<void> {
  const timer = afterPendingTimers();
  const { immediates, timers } = time.clock.inFlight();
  await afterMicrotasks();
  // Those promises may have made React schedule a render: in an immediate, or under Jest's jsdom in a timer.
  // Our timer was set first and could fire before that render, so we also wait for whichever is new.
  const now = time.clock.inFlight();
  await Promise.all([timer, now.immediates > immediates ? turn() : now.timers > timers && afterTimers()]);
}
