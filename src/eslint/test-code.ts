import type { SourceCode } from 'eslint';
import type { CallExpression, Function as FunctionNode, Node } from 'estree';
import { callOf, callTaking, linksOf, nameOf, namesOf } from './chain.js';
import { functionAround, memoize, parentOf } from './tree.js';
import { definitionOf, originalNameOf, usesOf } from './variables.js';

const TEST = /^([fx]?it|x?test|specify|(before|after)(Each|All)?|around(Each|All))$/;
/** A project's own kind of test, such as `itOnLinux` or `dbTest`. It counts only with a title. */
const CUSTOM_TEST = /^(it|test)[A-Z_]|[a-z](It|Test)$/;
/** Calls that run their callback as a part of the test, such as `act` or `withServer`. */
const PART_OF_TEST = /^(act|forEach|map|step|test|then|(with|using)[A-Z]\w*)$/;

function declaresTest({ callee, arguments: [title] }: CallExpression, source: SourceCode): boolean {
  const [root] = linksOf(callee);
  if (namesOf(callee).includes('extend')) return false;
  // `const spec = test.extend(…)` makes another `test`.
  const [base] = linksOf(definitionOf(root, source));
  if (TEST.test(nameOf(root)) || TEST.test(originalNameOf(base, source))) return true;
  if (!['Literal', 'TemplateLiteral'].includes(title?.type ?? '')) return false;
  return CUSTOM_TEST.test(nameOf(callee)) || namesOf(callee).some((name) => name === 'it' || name === 'test');
}

/** The call that declares `callback` as a test or a hook. */
export function testDeclaredWith(callback: Node, source: SourceCode): CallExpression | undefined {
  const call = callTaking(callback);
  return call && declaresTest(call, source) ? call : undefined;
}

function isHandedOver(use: Node, source: SourceCode): boolean {
  return !callOf(use) && !testDeclaredWith(use, source) && parentOf(use)?.type !== 'ExportSpecifier';
}

const runsAsTest = memoize((node: FunctionNode, source): boolean => {
  if (testDeclaredWith(node, source)) return true;
  const call = callTaking(node);
  // A wrapper around the body, as in `it('saves', inZone(async () => …))`.
  if (call && testDeclaredWith(call, source)) return true;
  const uses = usesOf(node, source);
  // A named function that is handed over may be a mock.
  if (uses) return uses.every((use) => !isHandedOver(use, source));
  const runsInPlace = call ? PART_OF_TEST.test(nameOf(call.callee)) : callOf(node) !== undefined;
  return runsInPlace && isTestCode(node, source);
});

/** Whether `node` is a step of a test, a hook or a helper. A mock, a handler and any other callback are not. */
export function isTestCode(node: Node, source: SourceCode): boolean {
  const around = functionAround(node);
  return !around || runsAsTest(around, source);
}
