import type { Call, Condition, ThenWatch } from '../engine/condition.js';
import { retry } from '../engine/retry.js';
import { UNANSWERED } from '../engine/story.js';
import type { Moment } from '../fake-time/moment.js';
import { WAIT_OPTIONS } from '../options/settings.js';
import type { WaitOptions, WindowOptions } from '../options/types.js';
import { matchIf } from '../patterns/judgement.js';
import { isError } from '../platform/kinds.js';
import type { CallSite } from '../report/call-site.js';
import { isWaitError } from '../report/errors.js';
import { paragraphs, plural } from '../report/print.js';
import { follow } from '../scope/owner.js';
import { explain, type Faults } from './explain.js';
import type { Route } from './route.js';
import type { Choice, StubState } from './state.js';

/**
 * One verification of the routes and problems that `isChosen`. It has three steps, and each fails at once on a problem:
 * wait until the routes are met, watch for a request too many, and wait for the bodies that a `when` has yet to see.
 */
export class Verification {
  /** What the step that failed has told. */
  #faults: Faults = { problems: [], unmet: [] };

  constructor(
    private readonly call: Call,
    private readonly state: StubState,
    private readonly isChosen: Choice,
  ) {}

  /** The failure points at `calledAt`. If no line of the user's called this, it points at the route that is to blame. */
  run(calledAt?: CallSite): Promise<void> {
    const call = { ...this.call, optionNames: [...WAIT_OPTIONS, 'duration'] };
    const watched = retry(call, () => this.#untilMet(), this.#watch);
    const fail = (error: unknown): never => {
      if (!isWaitError(error)) throw error;
      const { problems, unmet } = this.#faults;
      for (const entry of [...problems, ...unmet]) entry.isVerified = true;
      const cause = (problems[0]?.text ?? unmet[0]?.describe())?.replace(/:?\n[^]*/, '');
      if (cause) error.message = error.message.replace(/$/m, () => `. ${cause}`);
      const site = calledAt ?? (problems[0] ?? unmet[0])?.site;
      throw site?.stamp(error, isError(problems[0]?.error) ? problems[0].error : undefined) ?? error;
    };
    return follow(follow(watched, this.#untilRouted), this.#pass, fail);
  }

  get #options(): WaitOptions & WindowOptions {
    return this.call.options ?? {};
  }

  #chosen(routes: Iterable<Route> = this.state.routes): Route[] {
    return [...routes].filter(this.isChosen);
  }

  #untilMet(): Condition<boolean> {
    const { state, isChosen } = this;
    const areMet = (): boolean => {
      for (const route of state.unmet) if (isChosen(route)) return false;
      return true;
    };
    const isLost = (): boolean => state.hasLostRoute && this.#chosen(state.unmet).some((route) => route.isLost);
    return {
      ...this.#step(areMet, () => isLost() && 'a request was cut off'),
      matchedAt: () =>
        this.#chosen().reduce<Moment | undefined>(
          (last, { lastNeededAt: at }) => (at && at.test >= (last?.test ?? -Infinity) ? at : last),
          undefined,
        ),
    };
  }

  /** A request too many may be on its way. A window passes at a dead end, so this one passes if the stub closes. */
  readonly #watch: ThenWatch<boolean> = () => {
    const { duration, fakeTimers, signal, message } = this.#options;
    const hasLimit = this.#chosen().some(({ most }) => most < Infinity);
    if ((!hasLimit && duration === undefined) || this.state.isClosed) return undefined;
    const options = { duration, fakeTimers, signal, message };
    const call: Call = { ...this.call, options, kind: 'consistently', counts: 'nothing' };
    return { call, define: () => this.#step(() => true) };
  };

  /** A body that is still arriving may be a forbidden one, or may give a `when` its first answer. */
  readonly #untilRouted = (): Promise<unknown> | undefined => {
    const { state, isChosen } = this;
    const begun = [...state.unrouted].filter(([, routes]) => routes.flat().some(isChosen)).map(([seen]) => seen);
    const countUnrouted = (): number => begun.filter((seen) => state.unrouted.has(seen)).length;
    const unanswered = (): Route[] => (countUnrouted() > 0 ? [] : this.#chosen().filter((route) => route.unanswered));
    const isDone = (): boolean => countUnrouted() + unanswered().length === 0;
    if (isDone() && !state.problems.some(isChosen)) return undefined;

    const { timeout, deadline, fakeTimers, signal, message, onTimeout } = this.#options;
    const options = { timeout, deadline, fakeTimers, signal, message, onTimeout };
    return retry({ ...this.call, options, counts: 'nothing' }, () => ({
      ...this.#step(isDone, () => unanswered().length > 0 && `a "when" ${UNANSWERED}`, unanswered),
      hint: () =>
        paragraphs(countUnrouted() > 0 && `${countUnrouted()} not routed yet: a "when" needs the whole body.`),
    }));
  };

  /** A later test may leave a request open on a route of the whole suite, which has had all that it needs. */
  readonly #pass = (): void => {
    for (const route of this.#chosen()) route.isVerified ||= !route.test && route.most === Infinity;
  };

  #step(
    isDone: () => boolean,
    whyLost: () => string | false = () => false,
    unmet = (): Route[] => this.#chosen().filter(({ isMet }) => !isMet),
  ): Condition<boolean> {
    const { state, isChosen } = this;
    const faults = (): Faults => ({ problems: state.problems.filter(isChosen), unmet: unmet() });
    return {
      probe: () => !state.problems.some(isChosen) && isDone(),
      judge: matchIf,
      deadEnd() {
        const { length } = state.problems.filter(isChosen);
        const why = length > 0 ? plural(length, 'problem') : whyLost() || (state.isClosed && 'the stub is closed');
        return why ? { why } : undefined;
      },
      explain: () => explain(state, faults()),
      explainPass: () => explain(state, faults()),
      onEnd: (hasPassed) => void (hasPassed || (this.#faults = faults())),
      hasHistory: false,
      wakeOn: state.changes.subscribe,
    };
  }
}
