import type { SourceCode } from 'eslint';
import type { CallExpression, Node } from 'estree';
import { type Assertion, assertionOf } from '../assertions.js';
import { textOf } from '../syntax/text.js';
import { callTaking, functionAround, isBefore, nameOf, namesOf, nodesIn, parentOf } from '../syntax.js';
import { type Claim, claimOf } from './claim.js';

export interface EarlierClaim extends Claim {
  /** The names of what the test called between this claim and the sleep. */
  callsSince: string[];
}

/** What stands around a whole assertion, and never around a part of its chain. */
const AROUND_ASSERTION = /^(ExpressionStatement|ReturnStatement|AwaitExpression|ArrowFunctionExpression)$/;
const STOPS =
  /^(abort|cancel|clear(Interval|Timeout)|destroy|dispose|flush$|off$|pause|remove\w*Listener|stop|un(bind|mount|sub))/;

/** What a test did and asserted before a sleep. */
export class Past {
  readonly #source: SourceCode;
  readonly #nodes: Node[];
  readonly #calls: CallExpression[];

  constructor(sleep: Node, source: SourceCode) {
    this.#source = source;
    this.#nodes = nodesIn(functionAround(sleep) ?? source.ast, source).filter((node) => isBefore(node, sleep));
    this.#calls = this.#nodes.filter((node) => node.type === 'CallExpression');
  }

  /** The last thing that the test asserted about the subject of `claim`, also inside a wait. */
  lastClaimLike(claim: Claim): EarlierClaim | undefined {
    const claims = this.#nodes
      .filter((node) => AROUND_ASSERTION.test(parentOf(node)!.type))
      .flatMap((node) => assertionOf(node, this.#source) ?? [])
      .map((assertion) => ({ ...claimOf(assertion, this.#source), node: assertion.node }))
      .filter(({ subject }) => subject === claim.subject);
    // A spy's number of calls is best compared with its last number, whatever was said of its arguments since.
    const last = claims.findLast(({ test }) => claim.isTally && test === claim.test) ?? claims.at(-1);
    if (!last) return undefined;
    const since = this.#calls.filter((call) => isBefore(last.node, call) && !this.#isInAssertion(call));
    return { ...last, callsSince: since.map(({ callee }) => nameOf(callee)) };
  }

  /** Whether the test itself gave the expected value to the subject, by assignment or as in `cache.set('a', 1)`. */
  hasSet({ subject, expected: [value] }: Assertion): boolean {
    if (!subject || !value) return false;
    const isSame = (a: Node, b: Node): boolean => textOf(a, this.#source) === textOf(b, this.#source);
    return this.#nodes.some((node) => {
      if (functionAround(node) !== functionAround(subject)) return false;
      if (node.type === 'AssignmentExpression') return isSame(node.left, subject) && isSame(node.right, value);
      if (node.type !== 'CallExpression' || !/^(set|put)/.test(nameOf(node.callee))) return false;
      return namesOf(node)[0] === namesOf(subject)[0] && node.arguments.some((argument) => isSame(argument, value));
    });
  }

  /** Whether the test waited on the subject of `claim` with a probe, which does not say what it found. */
  hasWaitedOn(claim: Claim): boolean {
    return this.#calls.some(
      (call) =>
        /^(waitUntil|waitFor\w*|\w*[eE]ventually)$/.test(nameOf(call.callee)) &&
        textOf(call, this.#source).includes(claim.subject),
    );
  }

  /** Whether the last thing that the test did was to stop something. */
  endsWithStop(): boolean {
    const last = this.#calls.findLast((call) => !callTaking(call) && !this.#isInAssertion(call));
    return last !== undefined && STOPS.test(nameOf(last.callee));
  }

  #isInAssertion(node: Node): boolean {
    const parent = parentOf(node);
    return assertionOf(node, this.#source) !== undefined || (parent !== undefined && this.#isInAssertion(parent));
  }
}
