import type { SourceCode } from 'eslint';
import type { CallExpression, Node } from 'estree';
import { isFunction, nameOf, namesOf, nodesIn, parentOf, wordsOf } from './syntax.js';
import { definitionOf, variableOf } from './variables.js';

/** What a call does. With no types, its name is all there is to go by. */
export type Purpose = 'reads' | 'makes' | 'acts' | 'unknown';

const words = (text: string): Set<string> => new Set(text.split(/\s+/));

const MAKING = words(`boot build collect connect create fn init launch listen make mock mount new open record render
  setup spawn spy start stub track use watch`);

const ACTING = words(`abort acquire add advance append apply call cancel clear click close commit consume decrement
  del delete dequeue destroy dispatch dispose drain emit enqueue exec execute fire flush generate handle increment
  insert invoke login mutate next patch poll pop post process publish push put receive refresh release remove reset
  retry reverse run save send set shift sort splice stop submit subscribe take tick toggle trigger try unshift update
  upsert write`);

const READING = words(`at can closest concat contains count current describe ends every filter find first flat get has
  includes index inspect is join last latest list lookup map matches parse peek query read reduce select slice some
  split starts stringify test to trim within`);

/** A call that is named for a thing, as in `job.status()`, returns that thing. So does one in the plural. */
const THINGS = words(`children content count data depth html json length name size snapshot stat state status text total
  value`);

const BUILT_INS = /^(Array|BigInt|Boolean|JSON|Math|Number|Object|String|expect|like|structuredClone)$/;

/** Whether `call` only reshapes its arguments, as `Object.keys` and `expect.any` do. */
export function isBuiltIn({ callee }: CallExpression): boolean {
  const names = namesOf(callee);
  return BUILT_INS.test(names[0] ?? '') && !/^(assign|random|define\w+)$/.test(names[1] ?? '') && names.length <= 3;
}

function purposeByName(call: CallExpression): Purpose {
  const name = wordsOf(nameOf(call.callee).replace(/Sync$/, ''));
  const [first = '', last = first] = [name[0], name.at(-1)];
  // The second verb of `getOrCreate` or `findAndUpdate` counts too.
  const verbs = name.filter((_, index) => index === 0 || /^(and|or)$/.test(name[index - 1]!));
  if (verbs.some((verb) => MAKING.has(verb))) return 'makes';
  if (verbs.some((verb) => ACTING.has(verb))) return 'acts';
  if (isBuiltIn(call) || READING.has(first) || THINGS.has(last) || /[^su]s$/.test(last)) return 'reads';
  // With a second argument, `fetch` may have any method.
  return first === 'fetch' && call.arguments.length < 2 ? 'reads' : 'unknown';
}

export function purposeOf(call: CallExpression, source: SourceCode, visited: Node[] = []): Purpose {
  const named = purposeByName(call);
  const definition = definitionOf(call.callee, source);
  if (named === 'makes' || named === 'acts') return named;
  // A function that another one made may be a spy, a debounced function or a cache, whatever it is called.
  if (definition.type === 'CallExpression' && nameOf(definition.callee) !== 'require') return 'unknown';
  if (!isFunction(definition) || visited.includes(definition)) return named;
  return onlyReads(definition.body, source, [...visited, definition]) ? 'reads' : 'unknown';
}

function isOwnVariable(target: Node, scope: Node, source: SourceCode): boolean {
  const declared = variableOf(target, source)?.identifiers[0];
  return declared !== undefined && nodesIn(scope, source).includes(declared);
}

/** Whether `call` sorts or reverses a list that was made just before, as in `[...names].sort()`. */
function reordersCopy({ callee }: CallExpression): boolean {
  if (callee.type !== 'MemberExpression' || !/^(sort|reverse)$/.test(nameOf(callee))) return false;
  const list = callee.object;
  if (list.type !== 'CallExpression') return list.type === 'ArrayExpression';
  return isBuiltIn(list) || /^(map|filter|slice)$/.test(nameOf(list.callee));
}

/** Whether `call` is `await response.json()` or the like. The body of a response can be read only once. */
function readsStoredBody(call: CallExpression): boolean {
  const { callee } = call;
  const isOfVariable = callee.type === 'MemberExpression' && callee.object.type === 'Identifier';
  return isOfVariable && /^(json|text)$/.test(nameOf(callee)) && parentOf(call)?.type === 'AwaitExpression';
}

/** Whether evaluating `expression` again and again changes nothing. */
export function onlyReads(expression: Node, source: SourceCode, visited: Node[] = []): boolean {
  return nodesIn(expression, source).every((node) => {
    if (node.type === 'AssignmentExpression') return isOwnVariable(node.left, expression, source);
    if (node.type === 'UpdateExpression') return isOwnVariable(node.argument, expression, source);
    if (node.type === 'UnaryExpression') return node.operator !== 'delete';
    if (node.type === 'NewExpression') return /^(Date|Map|RegExp|Set|URL|\w*Array|\w*Error)$/.test(nameOf(node.callee));
    if (node.type !== 'CallExpression') {
      return node.type !== 'YieldExpression' && node.type !== 'TaggedTemplateExpression';
    }
    if (readsStoredBody(node)) return false;
    return reordersCopy(node) || purposeOf(node, source, visited) === 'reads';
  });
}
