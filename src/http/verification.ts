import type { Call } from '../engine/call.js';
import { retry } from '../engine/retry.js';
import { isWaitError } from '../errors/errors.js';
import { follow } from '../scope/watched-promise.js';
import { isError } from '../values/kinds.js';
import type { Ledger, Problem } from './ledger.js';
import type { Route } from './route.js';
import { explain, type Standing, whyHopeless } from './standing.js';

/** Waits until the routes that `isChosen` are met, and fails at once on a chosen problem. */
export function verifyLedger(
  call: Call,
  ledger: Ledger,
  isChosen: (entry: Route | Problem) => boolean,
  isAutomatic = false,
): Promise<void> {
  let standing: Standing = { unmet: [], problems: [] };
  const probe = (): Standing =>
    (standing = {
      unmet: ledger.routes.filter((route) => !route.isMet && isChosen(route)),
      problems: ledger.problems.filter(isChosen),
    });
  const wait = retry(call, () => ({
    probe,
    accepts: ({ unmet, problems }) => unmet.length + problems.length === 0,
    isHopeless: () => whyHopeless(ledger, standing),
    explain: () => explain(ledger, standing),
    hasHistory: false,
    wakeOn: ledger.changes.subscribe,
  }));
  return follow(
    wait,
    () => undefined,
    (error: unknown) => {
      if (!isWaitError(error)) throw error;
      for (const entry of [...standing.unmet, ...standing.problems]) entry.isReported = true;
      // No line of the user's called this, so it points at the route that is to blame.
      const site = isAutomatic ? (standing.problems[0] ?? standing.unmet[0])?.site : undefined;
      const thrown = standing.problems[0]?.error;
      throw site?.stamp(error, isError(thrown) ? thrown : undefined) ?? error;
    },
  );
}
