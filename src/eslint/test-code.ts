import type { SourceCode } from 'eslint';
import type { CallExpression, Function as FunctionNode, Node } from 'estree';
import { callOf, callTaking, functionAround, linksOf, nameOf, namesOf, parentOf, withWrappers } from './syntax.js';
import { originOf } from './variables.js';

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
function isHelper(declaration: Node, source: SourceCode): boolean {
  const [variable] = source.getDeclaredVariables(declaration);
  if (!variable) return true;
  if (MOCK_NAME.test(variable.name)) return false;
  return variable.references
    .filter((reference) => reference.isRead())
    .map(({ identifier }) => identifier as Node)
    .every((use) => callOf(use) ?? testDeclaredWith(use, source) ?? parentOf(use)?.type === 'ExportSpecifier');
}

function runsAsTest(node: FunctionNode, source: SourceCode): boolean {
  if (testDeclaredWith(node, source)) return true;
  const call = callTaking(node);
  // A wrapper around the body, as in `it('saves', inZone(async () => …))`.
  if (call && testDeclaredWith(call, source)) return true;
  const parent = parentOf(withWrappers(node))!;
  if (node.type === 'FunctionDeclaration') return isHelper(node, source) && !isInMock(node);
  if (parent.type === 'VariableDeclarator') return isHelper(parent, source) && !isInMock(node);
  const runsInPlace = call ? PART_OF_TEST.test(nameOf(call.callee)) : callOf(node) !== undefined;
  return runsInPlace && isTestCode(node, source);
}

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
