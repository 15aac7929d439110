/** What one wait asks of the fake clock now. Times are fake milliseconds from now. */
export interface Demand {
  /** How far the clock may move: what is left of the wait's budget. */
  budgetLeft: number;
  /** How far it should move even if no timer is due, because the wait's real time is up. */
  toSpend: number;
  /** For `'realtime'`, how far real time is ahead. Otherwise `Infinity`. */
  behindRealTime: number;
  /** When its next attempt is due, or `Infinity` if it has seen every change. */
  untilAttempt: number;
  /** The clock must stop there, so that the wait can ask for an attempt. */
  untilCheckpoint?: number;
  /** An attempt is running that does not need the clock, so the clock stays still for it. */
  holdsClock: boolean;
  /** The wait's whole budget. */
  timeLimit: number;
}

export interface Situation {
  demands: Demand[];
  hasMicrotasks: boolean;
  /** When the next timer is due. */
  due: number;
  /** How far real work lets the clock move. */
  mayAdvance: number;
  /** Things may have happened off the fake clock that the user interface and the waits have yet to take in. */
  isUnsettled: boolean;
}

/** Why the clock stays still. `'no timer'` is also a timer that lies beyond a budget. */
export type Rest = 'no timer' | 'real work' | 'attempt';

export type Step =
  | { kind: 'run microtasks' | 'run timer' | 'settle' }
  /** Moves the clock with no timer on the way. */
  | { kind: 'advance'; ms: number }
  /** Starts the attempts that are due within `ms`. */
  | { kind: 'attempt'; ms: number }
  /** Leaves the clock still. */
  | { kind: 'rest'; because: Rest };

function least(demands: Demand[], pick: (demand: Demand) => number): number {
  return demands.reduce((found, demand) => Math.min(found, pick(demand)), Infinity);
}

function most(demands: Demand[], pick: (demand: Demand) => number): number {
  return demands.reduce((found, demand) => Math.max(found, pick(demand)), 0);
}

/** What to do next with a fake clock that waits share. */
export function nextStep({ demands, hasMicrotasks, due, mayAdvance, isUnsettled }: Situation): Step {
  if (hasMicrotasks) return { kind: 'run microtasks' };
  const behindRealTime = least(demands, (demand) => demand.behindRealTime);
  const limit = least(demands, ({ budgetLeft }) => Math.min(budgetLeft, behindRealTime));
  const untilAttempt = least(demands, (demand) => demand.untilAttempt);
  const untilStop = least(demands, (demand) => Math.min(demand.untilAttempt, demand.untilCheckpoint ?? Infinity));
  const holdsClock = demands.some((demand) => demand.holdsClock);

  if (due === Infinity || due > limit) {
    // No timer can come first, so every wait with a change to see makes its attempt now, whatever its interval.
    if (untilAttempt < Infinity) return { kind: 'attempt', ms: Number.MAX_VALUE };
    // Unless a wait wants it spent, the budget is kept for timers that real work may set.
    const wanted = behindRealTime < Infinity ? behindRealTime : most(demands, ({ toSpend }) => toSpend);
    const ms = Math.min(limit, untilStop, wanted);
    return ms > 0 && !holdsClock ? { kind: 'advance', ms } : { kind: 'rest', because: 'no timer' };
  }

  // Neither a timer that is due now nor one that keeps to real time is a jump, so these need no quiet.
  const isJump = due > 0 && behindRealTime === Infinity;
  if (isJump && isUnsettled && mayAdvance === Infinity && !holdsClock) return { kind: 'settle' };
  if (untilAttempt === 0) return { kind: 'attempt', ms: 0 };
  if (isJump && due > mayAdvance) return { kind: 'rest', because: 'real work' };
  if (holdsClock) return { kind: 'rest', because: 'attempt' };
  return due > untilStop ? { kind: 'advance', ms: untilStop } : { kind: 'run timer' };
}

/**
 * The clock never moves past a wait's budget. So a wait that has spent its fake time stops the clock for the others
 * until its real time is up too. It is "in the way" if a wait that it stops has the same time limit or a shorter one.
 * A wait that is in the way gives up the rest of its real time.
 */
export function whoIsInTheWay({ demands, due }: Situation): (demand: Demand) => boolean {
  const limit = least(demands, ({ budgetLeft }) => budgetLeft);
  const heldBack = demands.filter(
    ({ budgetLeft, toSpend }) => (due < Infinity && due <= budgetLeft ? due : toSpend) > limit,
  );
  const shortest = least(heldBack, ({ timeLimit }) => timeLimit);
  return ({ budgetLeft, timeLimit }) => heldBack.length > 0 && budgetLeft === limit && timeLimit >= shortest;
}
