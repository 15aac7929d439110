export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

export const median = (values, key = (value) => value) =>
  values.toSorted((a, b) => key(a) - key(b))[values.length >> 1];

/** The results of `measure`, run `times` times one after another. */
export async function repeat(times, measure) {
  const results = [];
  for (let i = 0; i < times; i++) results.push(await measure(i));
  return results;
}
