// Builds the cases of no-sleep. In their code, « and » stand around the assertions that the suggestion wraps.
const IMPORT = "import { assertEventually, assertConsistently } from 'expect-eventually';\n";

/** A sleep that is reported with no suggestion. */
export const reported = (code, rest) => ({ code, errors: [{ messageId: 'sleep', suggestions: [] }], ...rest });

/** A sleep whose suggestion turns `code` into `output`. */
export const rewritten = (code, output, { wait = 'assertEventually', ...rest } = {}) => ({
  code,
  errors: [{ messageId: 'sleep', suggestions: [{ messageId: wait, output }] }],
  ...rest,
});

/** A sleep, marked as `‹await sleep(50);›`, that `wait` replaces. */
function replaced(wait, marked, { waitOptions, result, ...rest } = {}) {
  const output = marked.replace(/‹.*› «(.*)»/, (_, body) => {
    const block = `${body.includes('await ') ? 'async ' : ''}() => { ${body}${result ? ' return true;' : ''} }`;
    return `await ${wait}(${block}${waitOptions ? `, ${waitOptions}` : ''});`;
  });
  return rewritten(IMPORT + marked.replace(/[‹›«»]/g, ''), IMPORT + output, { wait, ...rest });
}

export const eventually = (marked, rest) => replaced('assertEventually', marked, rest);
export const consistently = (marked, rest) =>
  replaced('assertConsistently', marked, { waitOptions: '{ duration: 50 }', ...rest });
