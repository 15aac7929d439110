/** The earliest messages that arrived in the patterns' order. `candidates` has each pattern's matches, oldest first. */
export function assignInOrder<Slot extends { order: number }>(candidates: Slot[][]): Slot[] | undefined {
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
 * A different item from each list: a message for each pattern, or a pattern for each message.
 * If two lists have one item, the first moves to another of its items if it can.
 */
export function assignInAnyOrder<Item>(candidates: readonly (readonly Item[])[]): Item[] | undefined {
  const holders = new Map<Item, number>();
  const chosen: Item[] = [];
  const place = (list: number, tried: Set<Item>): boolean => {
    const items = candidates[list] ?? [];
    const canBeFreed = (item: Item): boolean => !tried.has(item) && place(holders.get(item) ?? -1, tried.add(item));
    const item = items.find((other) => !holders.has(other)) ?? items.find(canBeFreed);
    if (item === undefined) return false;
    holders.set(item, list);
    chosen[list] = item;
    return true;
  };
  return candidates.every((_, list) => place(list, new Set())) ? chosen : undefined;
}
