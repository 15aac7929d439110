import type { Scope, SourceCode } from 'eslint';
import type { Node } from 'estree';
import type { Assertion } from '../assertions.js';
import { isBuiltIn, purposeOf } from '../calls.js';
import {
  callOf,
  functionAround,
  isFunction,
  linksOf,
  nameOf,
  namesOf,
  nodesIn,
  parentOf,
  withoutAwait,
} from '../syntax.js';
import { testDeclaredWith } from '../test-code.js';
import { variableOf, type Write, writesOf } from '../variables.js';
import { isAboutCalls } from './claim.js';

/**
 * What a variable holds: an object that can go on changing, a constant, a reading of something else at one moment,
 * or the result of a call that could be any of these.
 */
type Content = 'object' | 'constant' | 'reading' | 'result';

function isReassigned(name: Node, source: SourceCode): boolean {
  const variable = variableOf(name, source);
  return variable !== undefined && writesOf(variable).length > 1;
}

/** Whether a list, an object or a calculation is made of the present values of other things. */
function isMadeOfReadings(node: Node, source: SourceCode): boolean {
  return nodesIn(node, source)
    .filter((part) => functionAround(part) === functionAround(node) && !callOf(part))
    .some((part) => {
      if (part.type === 'CallExpression') return purposeOf(part, source) === 'reads' && namesOf(part)[0] !== 'expect';
      return part.type === 'SpreadElement' || part.type === 'MemberExpression' || isReassigned(part, source);
    });
}

function contentOf({ value, keys }: Write, source: SourceCode, visited: Scope.Variable[]): Content {
  const node = withoutAwait(value);
  const [root] = linksOf(node);
  const isImported = root.type === 'ImportExpression' || nameOf(root) === 'require';
  if (isImported || isFunction(node)) return 'object';
  if (node.type === 'CallExpression') {
    const purpose = purposeOf(node, source);
    if (purpose === 'makes') return keys.length > 0 ? 'result' : 'object';
    return purpose === 'reads' || value.type === 'AwaitExpression' ? 'reading' : 'result';
  }
  if (node.type === 'NewExpression') {
    return /^(Map|Set)$/.test(nameOf(node.callee)) && node.arguments.length > 0 ? 'reading' : 'object';
  }
  if (keys.length > 0 || isMadeOfReadings(node, source)) return 'reading';
  if (node.type === 'Identifier' && node.name !== 'undefined') return contentsOf(node, source, visited)[0] ?? 'result';
  return node.type === 'ArrayExpression' || node.type === 'ObjectExpression' ? 'object' : 'constant';
}

/** What the variable `name` was given. The list is empty if a callback or another module can still change it. */
function contentsOf(name: Node, source: SourceCode, visited: Scope.Variable[] = []): Content[] {
  const variable = variableOf(name, source);
  if (!variable || visited.includes(variable)) return [];
  const writes = writesOf(variable);
  const isSetByCallback = writes.some(({ value }) => {
    const writer = functionAround(value);
    const isInPlace = writer === functionAround(name) || writer === functionAround(variable.identifiers[0]!);
    return writer && !isInPlace && !testDeclaredWith(writer, source);
  });
  return isSetByCallback ? [] : writes.map((write) => contentOf(write, source, [...visited, variable]));
}

function isTaken(subject: Node, source: SourceCode): boolean {
  const [root, ...steps] = linksOf(subject);
  const call = steps.find((step) => step.type === 'CallExpression');
  if (call && isBuiltIn(call)) return call.arguments.some((argument) => isTaken(argument, source));
  if (root.type === 'Identifier') {
    // A function reads afresh at each call, wherever the function came from.
    if (steps[0]?.type === 'CallExpression') return false;
    const live: Content[] = steps.length > 0 ? ['object', 'result'] : ['object'];
    const contents = contentsOf(root, source);
    return contents.includes('reading') || (contents.length > 0 && !contents.some((content) => live.includes(content)));
  }
  return nodesIn(root, source).some((part) => parentOf(part) === root && isTaken(part, source));
}

function isKeyOrMember(node: Node): boolean {
  const parent = parentOf(node);
  if (parent?.type === 'Property') return parent.value !== node;
  return parent?.type === 'MemberExpression' && parent.property === node && !parent.computed;
}

/** Whether an assertion reads a value that was taken earlier. Looking at such a value again shows nothing new. */
export function readsTakenValue(assertion: Assertion, source: SourceCode): boolean {
  const { subject, expected } = assertion;
  // A spy goes on recording, however the test got hold of it.
  if (subject && !isAboutCalls(assertion) && isTaken(subject, source)) return true;
  return expected
    .flatMap((node) => nodesIn(node, source))
    .filter((node) => !isKeyOrMember(node) && !callOf(node))
    .flatMap((node) => contentsOf(node, source))
    .some((content) => content === 'reading' || content === 'result');
}
