// Prints, as JSON, the share of brief states that a window sees and the share of a core that it uses.
import { assertConsistently } from 'expect-eventually';
import { mean, median, repeat } from './statistics.js';

const STATE = 5;
const WINDOW = 1000;
const RUNS = 100;

/** The state begins and ends by the clock, so that no timer of its own wakes the process. */
function seesStateAt(delay) {
  const from = performance.now() + delay;
  const isUp = () => performance.now() < from || performance.now() >= from + STATE;
  return assertConsistently(isUp, { duration: WINDOW }).then(
    () => 0,
    () => 1,
  );
}

async function shareOfCore() {
  const before = process.cpuUsage();
  await assertConsistently(() => true, { duration: WINDOW });
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000 / WINDOW;
}

const cpu = median(await repeat(5, shareOfCore));
const seen = mean(await repeat(RUNS, (i) => seesStateAt(((WINDOW - STATE) * (i + 0.5)) / RUNS)));
console.log(JSON.stringify({ seen, cpu }));
