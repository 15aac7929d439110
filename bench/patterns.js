// Needs --expose-gc. Prints its figures as JSON.
import { like, waitForValue } from 'expect-eventually';
import { cpuTime, repeat } from './statistics.js';

/** One wait can take less than the step by which CPU time is counted. */
const WAITS = 5;

/** Milliseconds of CPU for a wait whose value matches at once. */
async function timeToMatch(build) {
  const [value, pattern] = [build(), like(build())];
  return (await cpuTime(() => repeat(WAITS, () => waitForValue(() => value, pattern)))) / WAITS;
}

const rows = (length) => () => ({ rows: Array.from({ length }, (_, id) => ({ id, tags: [`tag ${id}`] })) });

/** The corner of a board that is five cells wide, on which each cell knows its neighbours. */
const corner = (length) => () => {
  const cells = Array.from({ length }, (_, id) => ({ id }));
  for (const cell of cells) cell.neighbours = [-5, -1, 1, 5].flatMap((step) => cells[cell.id + step] ?? []);
  return { selected: cells[0] };
};

const upload = (size) => () => ({ body: Buffer.alloc(size, 'some bytes') });

console.log(
  JSON.stringify({
    list: [await timeToMatch(rows(1000)), await timeToMatch(rows(10_000))],
    board: [await timeToMatch(corner(30)), await timeToMatch(corner(300))],
    bytes: [await timeToMatch(upload(1e5)), await timeToMatch(upload(1e6))],
  }),
);
