// Builds the cases of no-sleep. In their code, « and » stand around the assertions that the suggestions wrap.
const IMPORT = "import { assertEventually, assertConsistently } from 'expect-eventually';\n";

/** A sleep that is reported with no suggestion. */
export const reported = (code, rest) => ({ code, errors: [{ messageId: 'sleep', suggestions: [] }], ...rest });

/**
 * A sleep that has the three suggestions. `output` is what each makes of `code`: it has WAIT for the name of the wait,
 * and OPTIONS for its options and the comma before them.
 */
export function rewritten(code, output, { length = '50', timeout, retryOn, hold, ...rest } = {}) {
  const suggestion = (messageId, wait, ...options) => {
    const list = [...options, hold && "fakeTimers: 'hold'"].filter(Boolean).join(', ');
    return { messageId, output: output.replaceAll('WAIT', wait).replace('OPTIONS', list && `, { ${list} }`) };
  };
  const limit = timeout === 'unknown' ? `Math.max(${length}, 3000)` : length;
  const suggestions = [
    suggestion('keepPause', 'assertEventually', `delay: ${length}`, retryOn && "retryOn: 'any'"),
    suggestion('assertEventually', 'assertEventually', timeout && `timeout: ${limit}`, retryOn && "retryOn: 'any'"),
    suggestion('assertConsistently', 'assertConsistently', `duration: ${length}`),
  ];
  return { code, errors: [{ messageId: 'sleep', suggestions }], ...rest };
}

/** A sleep, marked as `‹await sleep(50);›`, that a wait replaces. With `result`, the block ends with `return true`. */
export function replaced(marked, { result, ...rest } = {}) {
  const output = marked.replace(/‹.*› «(.*)»/, (_, body) => {
    const block = `${body.includes('await ') ? 'async ' : ''}() => { ${body}${result ? ' return true;' : ''} }`;
    return `await WAIT(${block}OPTIONS);`;
  });
  return rewritten(IMPORT + marked.replace(/[‹›«»]/g, ''), IMPORT + output, rest);
}
