import type { SourceCode } from 'eslint';
import type { CallExpression, Function as FunctionNode, Node } from 'estree';
import { callOf, callTaking, linksOf, nameOf, namesOf } from './chain.js';
import { functionAround, memoize, parentOf, withWrappers } from './tree.js';
import { originOf, usesOf } from './variables.js';

const TEST = /^([fx]?it|x?test|specify|(before|after)(Each|All)?|around(Each|All))$/;
/** A project's own kind of test, such as `itOnLinux` or `dbTest`. It counts only with a title. */
const CUSTOM_TEST = /^(it|test)[A-Z_]|[a-z](It|Test)$/;
/** Calls that run their callback as a part of the test, such as `act` or `withServer`. */
const PART_OF_TEST = /^(act|forEach|map|step|test|then|(with|using)[A-Z]\w*)$/;
const MOCK_NAME = /^(mock|fake|stub|slow)|(Mock|Fake|Stub)$/;

function declaresTest({ callee, arguments: [title] }: CallExpression, source: SourceCode): boolean {
  const [root] = linksOf(callee);
  if (namesOf(callee).includes('extend')) return false;
  const imported = /:(\w+)/.exec(originOf(root, source))?.[1] ?? '';
  if (TEST.test(nameOf(root)) || TEST.test(imported)) return true;
  if (!['Literal', 'TemplateLiteral'].includes(title?.type ?? '')) return false;
  return CUSTOM_TEST.test(nameOf(callee)) || namesOf(callee).some((name) => name === 'it' || name === 'test');
}

/** The call that declares `callback` as a test or a hook. */
export function testDeclaredWith(callback: Node, source: SourceCode): CallExpression | undefined {
  const call = callTaking(callback);
  return call && declaresTest(call, source) ? call : undefined;
}

/** Whether a named function is only ever called or run as a test. A function that is handed over may be a mock. */
function isHelper(node: FunctionNode, uses: Node[], source: SourceCode): boolean {
  const { id } = (node.type === 'FunctionDeclaration' ? node : parentOf(withWrappers(node))) as { id: Node | null };
  if (isInMock(node) || (id && MOCK_NAME.test(nameOf(id)))) return false;
  return uses.every((use) => callOf(use) ?? testDeclaredWith(use, source) ?? parentOf(use)?.type === 'ExportSpecifier');
}

const runsAsTest = memoize((node: FunctionNode, source): boolean => {
  if (testDeclaredWith(node, source)) return true;
  const call = callTaking(node);
  // A wrapper around the body, as in `it('saves', inZone(async () => …))`.
  if (call && testDeclaredWith(call, source)) return true;
  const uses = usesOf(node, source);
  if (uses) return isHelper(node, uses, source);
  const runsInPlace = call ? PART_OF_TEST.test(nameOf(call.callee)) : callOf(node) !== undefined;
  return runsInPlace && isTestCode(node, source);
});

function isInMock(node: Node): boolean {
  const around = functionAround(node);
  const call = around && callTaking(around);
  return call !== undefined && /^(fn|mock\w*|doMock|callsFake)$/.test(nameOf(call.callee));
}

/** Whether `node` is a step of a test, a hook or a helper. A mock, a handler and any other callback are not. */
export function isTestCode(node: Node, source: SourceCode): boolean {
  const around = functionAround(node);
  return !around || runsAsTest(around, source);
}
