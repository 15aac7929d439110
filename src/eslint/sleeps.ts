import type { SourceCode } from 'eslint';
import type { CallExpression, Function as FunctionNode, NewExpression, Node } from 'estree';
import { looksLikeLength, mayBeLength } from './length.js';
import {
  isFunction,
  linksOf,
  nameOf,
  namesOf,
  nodesIn,
  soleExpressionOf,
  stringOf,
  unwrap,
  withoutAwait,
} from './syntax.js';
import { definitionOf, originOf, variableOf } from './variables.js';

const PROMISED_TIMER = /^(timers\/promises:|timers:promises\.)(setTimeout|scheduler\.wait)$|^:scheduler\.wait$/;

function isSetTimeout(node: Node | undefined, source: SourceCode): boolean {
  return node !== undefined && /^(timers)?:setTimeout$/.test(originOf(node, source));
}

/** Whether `callback` calls `resolve` and does nothing else. */
function onlyResolves(callback: Node, resolve: string): boolean {
  if (unwrap(callback).type === 'Identifier') return nameOf(callback) === resolve;
  const call = soleExpressionOf(unwrap(callback));
  if (call?.type !== 'CallExpression' || !onlyResolves(call.callee, resolve)) return false;
  return call.arguments.every(({ type }) =>
    ['Literal', 'Identifier', 'UnaryExpression', 'ObjectExpression'].includes(type),
  );
}

/** The call of `setTimeout` in `new Promise((resolve) => setTimeout(resolve, …))`. */
export function timerIn(promise: NewExpression, source: SourceCode): CallExpression | undefined {
  const [executor] = promise.arguments;
  if (nameOf(promise.callee) !== 'Promise' || !executor || !isFunction(executor)) return undefined;
  const body = soleExpressionOf(executor);
  const timer = body?.type === 'UnaryExpression' && body.operator === 'void' ? body.argument : body;
  if (timer?.type !== 'CallExpression' || !isSetTimeout(timer.callee, source)) return undefined;
  const [[callback], [resolve]] = [timer.arguments, executor.params];
  return callback && resolve?.type === 'Identifier' && onlyResolves(callback, resolve.name) ? timer : undefined;
}

/** Whether `callee` is one of Node's timers that return a promise, or `promisify(setTimeout)`. */
export function isPromisedTimer(callee: Node, source: SourceCode): boolean {
  if (PROMISED_TIMER.test(originOf(callee, source))) return true;
  const made = definitionOf(callee, source);
  if (made.type !== 'CallExpression' || !isSetTimeout(made.arguments[0], source)) return false;
  return nameOf(made.callee) === 'promisify' || originOf(made.callee, source) === 'util:promisify';
}

export interface Sleep {
  /** The milliseconds, as an expression that is valid where the sleep stands. */
  length: Node | 'none' | 'unknown';
}

/** Names that many other things have: `transaction.wait(2)` counts blocks, and `job.delay(100)` sets an option. */
const COMMON_NAME = /^(wait|delay)$/;
/** A clock that the test made up does not sleep in real time. */
const MADE_UP_CLOCK = /clock|fake|mock|virtual/i;
const HOLDER_OF_HELPERS = /util|helper|tool|harness|support|^(this|ctx|context|Promise|Bluebird|time|timers?)$/i;

/** Finds the sleeps of one file. */
export class SleepFinder {
  readonly #source: SourceCode;
  readonly #names: readonly string[];

  constructor(source: SourceCode, names: readonly string[]) {
    this.#source = source;
    this.#names = names;
  }

  /** The sleep that `statement` awaits, if it does nothing else. */
  sleepAt(statement: Node): Sleep | undefined {
    if (statement.type !== 'ExpressionStatement' || statement.expression.type !== 'AwaitExpression') return undefined;
    const isRandom = nodesIn(statement, this.#source).some((node) => /^(random|jitter)/i.test(nameOf(node)));
    return isRandom ? undefined : this.#sleepIn(statement.expression, []);
  }

  #sleepIn(expression: Node | undefined, helpers: Node[]): Sleep | undefined {
    const node = expression && withoutAwait(expression);
    if (node?.type === 'NewExpression') {
      const timer = timerIn(node, this.#source);
      return timer && { length: timer.arguments[1] ?? 'none' };
    }
    if (node?.type !== 'CallExpression') return undefined;
    const [first] = node.arguments;
    if (nameOf(node.callee) === 'act') return this.#sleepIn(first && soleExpressionOf(first), helpers);
    // A further argument can be a signal that ends the sleep early.
    if (isPromisedTimer(node.callee, this.#source)) {
      return { length: node.arguments[2] ? 'unknown' : (first ?? 'none') };
    }
    if (!this.#isNamedAsSleep(node.callee)) return undefined;
    const helper = definitionOf(node.callee, this.#source);
    if (!isFunction(helper)) return this.#sleepOfUnseenHelper(node);
    return helpers.includes(helper) ? undefined : this.#sleepOfHelper(node, helper, helpers);
  }

  #isNamedAsSleep(wrapped: Node): boolean {
    const callee = unwrap(wrapped);
    if (callee.type === 'MemberExpression' && this.#names.includes(namesOf(callee).join('.'))) return true;
    const imported = /^[^:]+:(\w+)$/.exec(originOf(callee, this.#source))?.[1] ?? '';
    const name = [nameOf(callee), imported]
      .flatMap((written) => [written, written.replace(/(For)?(Ms|Millis|Async)?$/, '')])
      .find((candidate) => this.#names.includes(candidate));
    if (!name || callee.type !== 'MemberExpression') return Boolean(name);
    const holder = this.#source.getText(callee.object);
    if (!COMMON_NAME.test(name)) return !MADE_UP_CLOCK.test(holder);
    if (linksOf(callee).some(({ type }) => type === 'CallExpression')) return false;
    return imported !== '' || HOLDER_OF_HELPERS.test(holder);
  }

  /** A helper that the file defines is judged by its body, which may poll or move a fake clock instead. */
  #sleepOfHelper(call: CallExpression, helper: FunctionNode, helpers: Node[]): Sleep | undefined {
    const sleep = this.#sleepIn(soleExpressionOf(helper), [...helpers, helper]);
    if (!sleep || typeof sleep.length === 'string' || sleep.length.type === 'Literal') return sleep;
    const [parameter] = helper.params;
    const hasDefault = parameter?.type === 'AssignmentPattern';
    const declared = variableOf(sleep.length, this.#source)?.identifiers[0];
    if (!declared || declared !== (hasDefault ? parameter.left : parameter)) return { length: 'unknown' };
    if (call.arguments[0]) return { length: call.arguments[0] };
    if (!hasDefault) return { length: 'none' };
    return { length: parameter.right.type === 'Literal' ? parameter.right : 'unknown' };
  }

  #sleepOfUnseenHelper({ callee, arguments: [length, another] }: CallExpression): Sleep | undefined {
    // Many a `wait` or `waitFor` takes a condition, an event or nothing.
    const needsProof = /^wait(For)?$/.test(nameOf(callee));
    if (!length) return needsProof ? undefined : { length: 'unknown' };
    if (another) {
      return looksLikeLength(length, this.#source) && !isFunction(another) ? { length: 'unknown' } : undefined;
    }
    if (/^[\d.]+ ?m?s$/.test(stringOf(length) ?? '')) return { length: 'unknown' };
    return (needsProof ? looksLikeLength : mayBeLength)(length, this.#source) ? { length } : undefined;
  }
}
