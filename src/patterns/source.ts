// Where a function's result leaves its meaning open, its source may show it.

const COMMENT = /\/\/.*|\/\*[^]*?\*\//;
const STRING = /(["'])(?:\\.|(?!\1)[^\\\n])*\1|`(?:\\[^]|[^\\`])*`/;
const REG_EXP = /(?<=[(,=:[]\s*)\/(?:\\.|[^\\/\n])+\//;
const NO_CODE = new RegExp([COMMENT, STRING, REG_EXP].map(({ source }) => source).join('|'), 'g');

/** The source of a function without its comments, and with `0` for each string and `RegExp`. */
export function codeOf(fn: (...args: never[]) => unknown): string {
  return String(fn).replace(NO_CODE, (text) => (/^\/[/*]/.test(text) ? '' : '0'));
}

/** For `if (a) b(c)`, the outline is `if () b()` and the last arguments are `c`. */
function outlineOf(code: string): { outline: string; lastArguments: string } {
  let [depth, outline, lastArguments] = [0, '', ''];
  for (const character of code) {
    if (character === ')') depth--;
    if (depth > 0) lastArguments += character;
    else outline += character;
    if (character === '(' && depth++ === 0) lastArguments = '';
  }
  return { outline, lastArguments };
}

/** Where a statement starts that no `if` or loop governs. Code without semicolons has only a line break there. */
const START = String.raw`(?:=>|[{;}]|(?<=[\w$)\]])(?<!\b(?:if|for|while)\s*\(\)|\belse)\s*\n)`;
const CALL = String.raw`[\w$]+(?:\s*\.[\w$]+|\(\))*\(\)`;
const LAST_CALL = new RegExp(String.raw`${START}\s*(?:return\s+)?(?:await\s+)?(${CALL});?\s*\}?\s*$`);
const MAY_RETURN_NOTHING = /\breturn\b(?! (false|null)\b)/;

/** Whether the last statement of `code` is an `expect` that always runs, with no earlier `return` that may be `undefined`. */
export function endsWithExpect(code: string): boolean {
  // A compiler writes the call of an import as `(0, module.expect)(…)`.
  const { outline, lastArguments } = outlineOf(code.replace(/\(0,\s*([\w$.]+)\)/g, '$1'));
  const [statement, call] = LAST_CALL.exec(outline) ?? [''];
  if (!call || MAY_RETURN_NOTHING.test(outline.slice(0, -statement.length))) return false;
  // For an old target, TypeScript passes the body of an async function to `__awaiter`.
  if (/(\.then|__awaiter)\(\)$/.test(call)) return endsWithExpect(lastArguments);
  return /^([\w$]+\.)?expect\b/.test(call);
}
