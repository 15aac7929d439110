import type { Call, Condition } from '../engine/condition.js';
import { retry } from '../engine/retry.js';
import { CallSite } from '../errors/call-site.js';
import { isWaitError } from '../errors/errors.js';
import { WAIT_OPTIONS } from '../options/settings.js';
import type { WaitOptions, WindowOptions } from '../options/types.js';
import { isError } from '../platform/kinds.js';
import { follow } from '../scope/owner.js';
import type { Ledger, Problem } from './ledger.js';
import type { Route } from './route.js';
import { LONGEST_WAIT_FOR_SILENCE, silenceOptions, watchSilence } from './silence.js';
import { explain, isClear, type Standing, whyHopeless } from './standing.js';

/** One verification of the routes and problems that `isChosen`. Each of its waits fails at once on a problem. */
class Verification {
  #standing: Standing = { unmet: [], problems: [] };

  constructor(
    private readonly call: Call,
    private readonly ledger: Ledger,
    private readonly isChosen: (entry: Route | Problem) => boolean,
  ) {}

  untilMet(): Promise<unknown> {
    const call = { ...this.call, optionNames: [...WAIT_OPTIONS, 'duration'] };
    return retry(call, () => this.#condition(({ isMet }) => !isMet));
  }

  /** A request too many may be on its way. It travels in real time, so a fake clock stays still. */
  async watchLimits(calledAt: CallSite | undefined): Promise<void> {
    const { ledger } = this;
    const limits = ledger.routes.filter((route) => route.most < Infinity && this.isChosen(route));
    if (limits.length === 0 || ledger.isClosed) return;
    const { duration, signal, message } = (this.call.options ?? {}) as WindowOptions;
    const callWith = (options: WaitOptions | WindowOptions): Call => ({
      ...this.call,
      site: calledAt ?? limits[0]?.site,
      counts: 'nothing',
      options: { ...options, signal, message, fakeTimers: 'hold' },
    });

    if (duration !== undefined || limits.some(({ most }) => most === 0)) {
      await retry({ ...callWith({ duration }), kind: 'consistently' }, () => this.#condition(() => false));
    }
    const isSilent = watchSilence(ledger, limits.some(({ most }) => most > 0) ? LONGEST_WAIT_FOR_SILENCE : 0);
    await retry(callWith(silenceOptions()), () => ({
      ...this.#condition(({ undecided }) => undecided > 0),
      accepts: (standing) => (isSilent() || ledger.isClosed) && isClear(standing),
      wakeOn: undefined,
    }));
  }

  /** Marks what a failure has told, and returns the first of it. */
  report(): { site: CallSite; error?: unknown } | undefined {
    const entries = [...this.#standing.problems, ...this.#standing.unmet];
    for (const entry of entries) entry.isReported = true;
    return entries[0];
  }

  #condition(isUnmet: (route: Route) => boolean): Condition<Standing> {
    const { ledger, isChosen } = this;
    return {
      probe: () =>
        (this.#standing = {
          unmet: ledger.routes.filter((route) => isUnmet(route) && isChosen(route)),
          problems: ledger.problems.filter(isChosen),
        }),
      accepts: isClear,
      isHopeless: () => whyHopeless(ledger, this.#standing),
      explain: () => explain(ledger, this.#standing),
      hasHistory: false,
      wakeOn: ledger.changes.subscribe,
    };
  }
}

/** Waits until the routes that `isChosen` are met, and then watches those that have an exact count. */
export function verifyLedger(
  call: Call,
  ledger: Ledger,
  isChosen: (entry: Route | Problem) => boolean,
  isAutomatic = false,
): Promise<void> {
  const verification = new Verification(call, ledger, isChosen);
  // The later waits start after an `await`, where the stack no longer has the user's line.
  const calledAt = new CallSite(call.caller);
  const fail = (error: unknown): never => {
    if (!isWaitError(error)) throw error;
    const blamed = verification.report();
    // If no line of the user's called this, it points at the route that is to blame.
    const site = (isAutomatic ? blamed?.site : undefined) ?? calledAt;
    throw site.stamp(error, isError(blamed?.error) ? blamed.error : undefined);
  };
  return follow(
    verification.untilMet(),
    () => verification.watchLimits(isAutomatic ? undefined : calledAt).catch(fail),
    fail,
  );
}
