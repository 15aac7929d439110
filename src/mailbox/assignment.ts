import type { Slot } from './message-list.js';

/** For each pattern, the messages that match it, oldest first. */
export type Candidates = readonly (readonly Slot[])[];

/** The earliest messages that arrived in the patterns' order. */
export function assignInOrder(candidates: Candidates): Slot[] | undefined {
  const chosen: Slot[] = [];
  for (const slots of candidates) {
    const after = chosen.at(-1)?.order ?? -1;
    const slot = slots.find(({ order }) => order > after);
    if (!slot) return undefined;
    chosen.push(slot);
  }
  return chosen;
}

/**
 * A different message for each pattern.
 * If two patterns match one message, the first moves to another match if it can.
 */
export function assignInAnyOrder(candidates: Candidates): Slot[] | undefined {
  const holders = new Map<Slot, number>();
  const chosen: Slot[] = [];
  const place = (pattern: number, tried: Set<Slot>): boolean => {
    const slots = candidates[pattern] ?? [];
    const canBeFreed = (slot: Slot): boolean => !tried.has(slot) && place(holders.get(slot) ?? -1, tried.add(slot));
    const slot = slots.find((other) => !holders.has(other)) ?? slots.find(canBeFreed);
    if (!slot) return false;
    holders.set(slot, pattern);
    chosen[pattern] = slot;
    return true;
  };
  return candidates.every((_, pattern) => place(pattern, new Set())) ? chosen : undefined;
}
