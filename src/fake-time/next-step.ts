/** What one wait asks of the fake clock now. Times are fake milliseconds from now. */
export interface Demand {
  /** How far the clock may move: what is left of the wait's budget. */
  reach: number;
  /** How far it should move even if no timer is due, because the wait's real time is up. */
  wanted: number;
  /** For `'realtime'`, how far real time is ahead. Otherwise `Infinity`. */
  pace: number;
  /** When the wait is to look at what has changed; `Infinity` if it has seen it all. */
  untilLook: number;
  /** An attempt is running that does not need the clock, so the clock stays still for it. */
  holdsClock: boolean;
  /** The wait's whole budget. */
  length: number;
}

export interface Situation {
  demands: Demand[];
  hasMicrotasks: boolean;
  /** When the next timer is due. */
  due: number;
  /** How far real work lets the clock move. */
  allowance: number;
  /** Things may have happened off the fake clock that the user interface and the waits have yet to take in. */
  isUnsettled: boolean;
}

export type Step =
  | { kind: 'run microtasks' | 'run timer' | 'settle' }
  /** Moves the clock with no timer on the way. */
  | { kind: 'advance'; ms: number }
  /** Wakes the waits that are to look within `ms`. */
  | { kind: 'look'; ms: number }
  /** Leaves the clock still. */
  | { kind: 'rest'; because: 'nothing in reach' | 'real work' | 'attempt' };

function least(demands: Demand[], pick: (demand: Demand) => number): number {
  return demands.reduce((found, demand) => Math.min(found, pick(demand)), Infinity);
}

function most(demands: Demand[], pick: (demand: Demand) => number): number {
  return demands.reduce((found, demand) => Math.max(found, pick(demand)), 0);
}

/** What to do next with a fake clock that waits share. */
export function nextStep({ demands, hasMicrotasks, due, allowance, isUnsettled }: Situation): Step {
  if (hasMicrotasks) return { kind: 'run microtasks' };
  const pace = least(demands, (demand) => demand.pace);
  const limit = Math.min(
    pace,
    least(demands, ({ reach }) => reach),
  );
  const untilLook = least(demands, (demand) => demand.untilLook);
  const holdsClock = demands.some((demand) => demand.holdsClock);

  if (due === Infinity || due > limit) {
    // No timer can come first, so every wait that has a change to see looks now, however far off its turn was.
    if (untilLook < Infinity) return { kind: 'look', ms: Number.MAX_VALUE };
    // Unless a wait wants it spent, the budget is kept for timers that real work may set.
    const ms = Math.min(limit, pace < Infinity ? pace : most(demands, ({ wanted }) => wanted));
    return ms > 0 && !holdsClock ? { kind: 'advance', ms } : { kind: 'rest', because: 'nothing in reach' };
  }

  // Neither a timer that is due now nor one that keeps to real time is a jump, so these need no quiet.
  const isJump = due > 0 && pace === Infinity;
  if (isJump && isUnsettled && allowance === Infinity && !holdsClock) return { kind: 'settle' };
  if (untilLook === 0) return { kind: 'look', ms: 0 };
  if (isJump && due > allowance) return { kind: 'rest', because: 'real work' };
  if (holdsClock) return { kind: 'rest', because: 'attempt' };
  return due > untilLook ? { kind: 'advance', ms: untilLook } : { kind: 'run timer' };
}

/**
 * The clock never moves past a wait's budget, so a wait that has spent it holds the others back until it ends.
 * It should end as soon as it can if one of those has the same budget or a shorter one. This tells which waits should.
 */
export function whoIsInTheWay({ demands, due }: Situation): (demand: Demand) => boolean {
  const limit = least(demands, ({ reach }) => reach);
  const heldBack = demands.filter(({ reach, wanted }) => (due < Infinity && due <= reach ? due : wanted) > limit);
  const shortest = least(heldBack, ({ length }) => length);
  return ({ reach, length }) => heldBack.length > 0 && reach === limit && length >= shortest;
}
