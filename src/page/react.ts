import { shared } from '../platform/shared.js';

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

export function isActFlagHeld(): boolean {
  return suspension.holders > 0;
}

/** Holds the flag, if React is being tested. */
export function suspendActWarnings(): (() => void) | undefined {
  return isActFlagHeld() || isActFlagSet() ? holdActFlag() : undefined;
}
