export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

export const median = (values, key = (value) => value) =>
  values.toSorted((a, b) => key(a) - key(b))[values.length >> 1];

/** The results of `measure`, run `times` times one after another. */
export async function repeat(times, measure) {
  const results = [];
  for (let i = 0; i < times; i++) results.push(await measure(i));
  return results;
}

/** Milliseconds of CPU, the median of five runs after one to warm up. Needs --expose-gc. */
export async function cpuTime(work) {
  const times = await repeat(6, async () => {
    globalThis.gc();
    const before = process.cpuUsage();
    await work();
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1000;
  });
  return median(times.slice(1));
}
