/** An item that needs a place: a new one, or one that would leave the place `from` to the item of `cause`. */
interface Move<Item> {
  item: Item;
  from?: number;
  cause?: Move<Item>;
}

/** Shares out numbered places among items as they come, such as patterns among messages. An item that has one keeps one. */
export class Assignment<Item> {
  /** The item in each place. */
  readonly items: Item[] = [];
  /** The places that have no item yet, in order. */
  readonly open = new Set<number>();
  /** The filled places whose item may be able to move. One that could not make way once never can. */
  readonly #movable = new Set<number>();

  constructor(
    size: number,
    private readonly order: 'given' | 'any',
    private readonly fits: (item: Item, place: number) => boolean,
  ) {
    for (let place = 0; place < size; place++) this.open.add(place);
  }

  /** The first open place that `item` could take. In the given order, that can only be the next one. */
  placeFor(item: Item): number | undefined {
    const next = this.items.length;
    if (this.order === 'given') return this.open.has(next) && this.fits(item, next) ? next : undefined;
    for (const place of this.open) if (this.fits(item, place)) return place;
    return undefined;
  }

  /**
   * Says whether `item` got a place. In any order, earlier items make way if they can:
   * with the places `[anything, 4]`, a 4 takes the first, and moves to the second when a 1 comes.
   */
  add(item: Item): boolean {
    const moves: Move<Item>[] = [{ item }];
    for (const move of moves) {
      const place = this.placeFor(move.item);
      if (place !== undefined) {
        this.#fill(place, move);
        if (this.order === 'any') for (const { from = place } of moves) this.#movable.add(from);
        return true;
      }
      for (const from of this.#movable) {
        if (!this.fits(move.item, from)) continue;
        this.#movable.delete(from);
        moves.push({ item: this.items[from] as Item, from, cause: move });
      }
    }
    return false;
  }

  #fill(place: number, last: Move<Item>): void {
    this.open.delete(place);
    this.items[place] = last.item;
    for (let move = last; move.cause; move = move.cause) this.items[move.from ?? place] = move.cause.item;
  }
}

/** A different item from each list, if there are enough. */
export function assignInAnyOrder<Item>(lists: readonly (readonly Item[])[]): Item[] | undefined {
  const sets = lists.map((list) => new Set(list));
  const assignment = new Assignment<Item>(sets.length, 'any', (item, place) => sets[place]?.has(item) === true);
  for (const item of new Set(lists.flatMap((list) => list))) assignment.add(item);
  return assignment.open.size === 0 ? assignment.items : undefined;
}
