import type { SourceCode } from 'eslint';
import type { CallExpression, NewExpression, Node } from 'estree';
import { onlyReads } from './calls.js';
import { linksOf, nameOf, namesOf, stringOf, wordsOf } from './chain.js';
import { expressionOf, isFunction, isInside, memoize, nodesIn, unwrap, withoutAwait } from './tree.js';
import { definitionOf, originOf, variableNamed, variableOf } from './variables.js';

const TIME_WORD = /^(ms|millis|milliseconds|time|timeout|delay|duration|interval|ttl|period|debounce)$/;

const OPERATORS: Record<string, ((left: number, right: number) => number) | undefined> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => left / right,
};

function calculate(operator: string, left: number | undefined, right: number | undefined): number | undefined {
  return left === undefined || right === undefined ? undefined : OPERATORS[operator]?.(left, right);
}

/** The value of a number that the file spells out, through constants and arithmetic. */
const numberOf: (node: Node, source: SourceCode) => number | undefined = memoize((expression: Node, source) => {
  const node = definitionOf(expression, source);
  if (node !== expression) return numberOf(node, source);
  if (node.type === 'Literal') return typeof node.value === 'number' ? node.value : undefined;
  if (node.type !== 'BinaryExpression') return undefined;
  return calculate(node.operator, numberOf(node.left, source), numberOf(node.right, source));
});

/** Whether `node` is a length of time by its value, by its arithmetic or by its name. */
function looksLikeLength(node: Node, source: SourceCode): boolean {
  if (numberOf(node, source) !== undefined) return true;
  const definition = definitionOf(node, source);
  if (definition.type === 'BinaryExpression') return definition.operator in OPERATORS;
  return wordsOf(nameOf(node)).some((word) => TIME_WORD.test(word));
}

/** Whether `node` could be a number. */
function mayBeLength(node: Node, source: SourceCode): boolean {
  const { type } = definitionOf(node, source);
  return /^(Identifier|(Member|Call|Conditional|Logical)Expression)$/.test(type) || looksLikeLength(node, source);
}

/** The milliseconds that a timer or a parameter is given. The expression may stand inside a helper. */
type Argument = Node | 'none' | 'unknown';

/** How long a sleep is: the code that says so, if there is any, and the milliseconds if the file spells them out. */
export interface Sleep {
  text?: string;
  ms?: number | undefined;
}

/** Whether `node` would have the same value if its text stood at `place`. */
function canMoveTo(place: Node, node: Node, source: SourceCode): boolean {
  const movesAlong = (part: Node): boolean =>
    part.type === 'Identifier'
      ? variableOf(part, source) === variableNamed(part.name, place, source)
      : part.type !== 'ThisExpression' || isInside(part, place.range!);
  return !/^(Spread|Sequence)/.test(node.type) && nodesIn(node, source).every(movesAlong) && onlyReads(node, source);
}

/** Works out a length that may stand in a helper, such as `ms || 20` or `seconds * 1000`, for the sleep at `place`. */
function sleepOfLength(length: Argument, given: Map<Node, Argument>, place: Node, source: SourceCode): Sleep {
  const follow = (node: Argument, visited: Argument[]): Sleep => {
    if (node === 'none') return { ms: NaN };
    if (node === 'unknown' || visited.includes(node)) return {};
    if (canMoveTo(place, node, source)) return { text: source.getText(node), ms: numberOf(node, source) };
    const inner = (part: Argument): Sleep => follow(part, [...visited, node]);
    if (node.type === 'BinaryExpression') {
      const ms = calculate(node.operator, inner(node.left).ms, inner(node.right).ms);
      return ms === undefined ? {} : { text: String(ms), ms };
    }
    if (node.type === 'LogicalExpression') {
      const left = inner(node.left);
      if (left.ms === undefined || node.operator === '&&') return {};
      return (node.operator === '||' ? !left.ms : Number.isNaN(left.ms)) ? inner(node.right) : left;
    }
    return inner(given.get(variableOf(node, source)?.identifiers[0] ?? node) ?? definitionOf(node, source));
  };
  const sleep = follow(length, []);
  // The shortest timer takes 1 ms. With a `delay` or a `duration` of 0, a wait would give no time at all.
  return sleep.ms === undefined || sleep.ms >= 1 ? sleep : { text: '1', ms: 1 };
}

const PROMISED_TIMER = /^(timers\/promises:|timers:promises\.)(setTimeout|scheduler\.wait)$|^:scheduler\.wait$/;

/** The expression that a function evaluates, if all that it does before that is to work out constants. */
const soleExpressionOf = memoize((node: Node, source): Node | undefined => {
  if (!isFunction(node)) return undefined;
  if (node.body.type !== 'BlockStatement') return unwrap(node.body);
  const [last, ...earlier] = node.body.body.toReversed();
  const isPlain = earlier.every((step) => step.type === 'VariableDeclaration' && onlyReads(step, source));
  const expression = last && isPlain ? expressionOf(last) : undefined;
  return expression && unwrap(expression);
});

function isSetTimeout(node: Node | undefined, source: SourceCode): boolean {
  return node !== undefined && /^(timers)?:setTimeout$/.test(originOf(node, source));
}

/** Whether `callback` calls `resolve` and does nothing else. */
function onlyResolves(callback: Node, resolve: string, source: SourceCode): boolean {
  if (unwrap(callback).type === 'Identifier') return nameOf(callback) === resolve;
  const call = soleExpressionOf(unwrap(callback), source);
  if (call?.type !== 'CallExpression' || !onlyResolves(call.callee, resolve, source)) return false;
  return call.arguments.every(({ type }) => /^(Literal|Identifier|UnaryExpression|ObjectExpression)$/.test(type));
}

/** The call of `setTimeout` in `new Promise((resolve) => setTimeout(resolve, …))`. */
function timerIn(promise: NewExpression, source: SourceCode): CallExpression | undefined {
  const [executor] = promise.arguments;
  if (nameOf(promise.callee) !== 'Promise' || !executor || !isFunction(executor)) return undefined;
  const body = soleExpressionOf(executor, source);
  const timer = body?.type === 'UnaryExpression' && body.operator === 'void' ? body.argument : body;
  if (timer?.type !== 'CallExpression' || !isSetTimeout(timer.callee, source)) return undefined;
  const [[callback], [resolve]] = [timer.arguments, executor.params];
  return callback && resolve?.type === 'Identifier' && onlyResolves(callback, resolve.name, source) ? timer : undefined;
}

/** Whether `callee` is one of Node's timers that return a promise, or `promisify(setTimeout)`. */
function isPromisedTimer(callee: Node, source: SourceCode): boolean {
  if (PROMISED_TIMER.test(originOf(callee, source))) return true;
  const made = definitionOf(callee, source);
  if (made.type !== 'CallExpression' || !isSetTimeout(made.arguments[0], source)) return false;
  return nameOf(made.callee) === 'promisify' || originOf(made.callee, source) === 'util:promisify';
}

/** Names that many other things have: `transaction.wait(2)` counts blocks, and `job.delay(100)` sets an option. */
const COMMON_NAME = /^(wait|delay)$/;
/** A clock that the test made up does not sleep in real time. */
const MADE_UP_CLOCK = /clock|fake|mock|virtual/i;
const HOLDER_OF_HELPERS = /util|helper|tool|harness|support|^(this|ctx|context|Promise|Bluebird|time|timers?)$/i;

function isNamedAsSleep(wrapped: Node, names: readonly string[], source: SourceCode): boolean {
  const callee = unwrap(wrapped);
  if (callee.type === 'MemberExpression' && names.includes(namesOf(callee).join('.'))) return true;
  const imported = /^[^:]+:(\w+)$/.exec(originOf(callee, source))?.[1] ?? '';
  const name = [nameOf(callee), imported]
    .flatMap((written) => [written, written.replace(/(For)?(Ms|Millis|Async)?$/, '')])
    .find((candidate) => names.includes(candidate));
  if (!name || callee.type !== 'MemberExpression') return Boolean(name);
  const holder = source.getText(callee.object);
  if (!COMMON_NAME.test(name)) return !MADE_UP_CLOCK.test(holder);
  if (linksOf(callee).some(({ type }) => type === 'CallExpression')) return false;
  return imported !== '' || HOLDER_OF_HELPERS.test(holder);
}

/** The length that is passed to a helper from another file. There is none if the call does not look like a sleep. */
function lengthPassedBy(call: CallExpression, source: SourceCode): Argument | undefined {
  const [length, another] = call.arguments;
  // Many a `wait` or `waitFor` takes a condition, an event or nothing.
  const needsProof = /^wait(For)?$/.test(nameOf(call.callee));
  if (!length) return needsProof ? undefined : 'unknown';
  if (another) return looksLikeLength(length, source) && !isFunction(another) ? 'unknown' : undefined;
  if (/^[\d.]+ ?m?s$/.test(stringOf(length) ?? '')) return 'unknown';
  return (needsProof ? looksLikeLength : mayBeLength)(length, source) ? length : undefined;
}

/** The sleep that `statement` awaits, if it does nothing else. `names` are those of the helpers that sleep. */
export function sleepAt(statement: Node, names: readonly string[], source: SourceCode): Sleep | undefined {
  if (statement.type !== 'ExpressionStatement' || statement.expression.type !== 'AwaitExpression') return undefined;
  const given = new Map<Node, Argument>();
  const helpers = new Set<Node>();

  function lengthIn(expression: Node | undefined): Argument | undefined {
    const node = expression && withoutAwait(expression);
    if (node?.type === 'NewExpression') {
      const timer = timerIn(node, source);
      return timer && (timer.arguments[1] ?? 'none');
    }
    if (node?.type !== 'CallExpression') return undefined;
    const [first] = node.arguments;
    if (nameOf(node.callee) === 'act') return lengthIn(first && soleExpressionOf(first, source));
    // A further argument can be a signal that ends the sleep early.
    if (isPromisedTimer(node.callee, source)) return node.arguments[2] ? 'unknown' : (first ?? 'none');
    if (!isNamedAsSleep(node.callee, names, source)) return undefined;

    // A helper that the file defines is judged by its body, which may poll or move a fake clock instead.
    const helper = definitionOf(node.callee, source);
    if (!isFunction(helper)) return lengthPassedBy(node, source);
    if (helpers.has(helper)) return undefined;
    helpers.add(helper);
    for (const [index, parameter] of helper.params.entries()) {
      const [name, fallback] = parameter.type === 'AssignmentPattern' ? [parameter.left, parameter.right] : [parameter];
      given.set(name, node.arguments[index] ?? fallback ?? 'none');
    }
    return lengthIn(soleExpressionOf(helper, source));
  }

  const length = lengthIn(statement.expression);
  if (!length || nodesIn(statement, source).some((node) => /^(random|jitter)/i.test(nameOf(node)))) return undefined;
  return sleepOfLength(length, given, statement, source);
}
