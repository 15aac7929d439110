import { shared } from '../support/shared.js';

const globals = globalThis as { IS_REACT_ACT_ENVIRONMENT?: unknown };
const suspension = shared('react', () => ({ waits: 0 }));

/**
 * React warns of every update outside `act` while this flag is set, and a wait is there to let such
 * updates happen. Testing Library's `waitFor` clears the flag for the same reason.
 */
export function suspendActWarnings(): (() => void) | undefined {
  if (suspension.waits === 0 && globals.IS_REACT_ACT_ENVIRONMENT !== true) return undefined;
  suspension.waits++;
  globals.IS_REACT_ACT_ENVIRONMENT = false;
  return () => {
    if (--suspension.waits === 0) globals.IS_REACT_ACT_ENVIRONMENT = true;
  };
}
