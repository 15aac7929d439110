import type { SourceCode } from 'eslint';
import type { CallExpression, Node } from 'estree';
import { linksOf, nameOf, namesOf, wordsOf } from './chain.js';
import { isFunction, isInside, memoize, nodesIn, parentOf, unwrap } from './tree.js';
import { definitionOf, variableOf } from './variables.js';

// With no types, the name of a call from another file is all there is to go by.
const words = (text: string): Set<string> => new Set(text.split(/\s+/));

const ACTING = words(`abort acquire add advance append apply boot build call cancel clear click close collect commit
  connect consume create decrement del delete dequeue destroy dispatch dispose drain emit enqueue exec execute fire flush
  fn generate handle increment init insert invoke launch listen login make mock mount mutate new next open patch poll pop
  post process publish push put receive record refresh release remove render reset retry reverse run save send set setup
  shift sort spawn splice spy start stop stub submit subscribe take tick toggle track trigger try unshift update upsert
  use watch write`);

const READING = words(`at can closest concat contains count current describe ends every filter find first flat for get
  has includes index inspect is join last latest list lookup map matches parse peek query read readdir reduce select
  slice some split starts stringify test to trim within`);

/** A call that is named for a thing, as in `job.status()`, returns that thing. So does a plural, as in `items()`. */
const THINGS = words(`children content count data depth html json length name size snapshot stat state status text total
  value`);

const BUILT_INS = /^(Array|BigInt|Boolean|JSON|Math|Number|Object|String|expect|like|structuredClone)$/;

/** Whether `call` only reshapes its arguments, as `Object.keys` and `expect.any` do. */
function isBuiltIn({ callee }: CallExpression): boolean {
  const names = namesOf(callee);
  return BUILT_INS.test(names[0] ?? '') && !/^(assign|random|define\w+)$/.test(names[1] ?? '') && names.length <= 3;
}

export function isNamedAsAction({ callee }: CallExpression): boolean {
  const name = wordsOf(nameOf(callee));
  // The second verb of `getOrCreate` or `findAndUpdate` counts too.
  return name.some((word, index) => ACTING.has(word) && (index === 0 || /^(and|or)$/.test(name[index - 1]!)));
}

function isNamedAsReading(call: CallExpression, source: SourceCode): boolean {
  const name = nameOf(call.callee).replace(/Sync$/, '');
  const [first, another] = call.arguments;
  // With a second argument, `fetch` may have any method. A queue's own `fetch` takes a job out.
  if (name === 'fetch') return call.callee.type === 'Identifier' && !another;
  if (name === 'query') return first !== undefined && /^['"`]\s*select\b/i.test(source.getText(first));
  // A stream's `read` uses up what it returns, and so does `await response.json()`.
  if (name === 'read') return false;
  const isOfVariable = call.callee.type === 'MemberExpression' && call.callee.object.type === 'Identifier';
  if (/^(json|text)$/.test(name) && isOfVariable && parentOf(call)?.type === 'AwaitExpression') return false;
  const [verb = '', ...rest] = wordsOf(name);
  if (isBuiltIn(call) || READING.has(verb)) return true;
  // `purgeJobs()` and `changeState('idle')` end in a thing too.
  return rest.length === 0 ? THINGS.has(verb) || /[^su]s$/.test(verb) : THINGS.has(rest.at(-1)!) && !first;
}

/** Whether `call` sorts or reverses a list that was made just before, as in `[...names].sort()`. */
function reordersCopy({ callee }: CallExpression): boolean {
  if (callee.type !== 'MemberExpression' || !/^(sort|reverse)$/.test(nameOf(callee))) return false;
  const list = callee.object;
  if (list.type !== 'CallExpression') return list.type === 'ArrayExpression';
  return isBuiltIn(list) || /^(map|filter|slice)$/.test(nameOf(list.callee));
}

function callOnlyReads(call: CallExpression, source: SourceCode): boolean {
  if (isNamedAsAction(call)) return reordersCopy(call);
  const definition = definitionOf(call.callee, source);
  // A function that another one made may be a spy, a debounced function or a cache, whatever it is called.
  if (definition.type === 'CallExpression' && nameOf(definition.callee) !== 'require') return false;
  return isFunction(definition) ? onlyReads(definition, source) : isNamedAsReading(call, source);
}

export function readsClock(node: Node): boolean {
  if (node.type === 'NewExpression') return nameOf(node.callee) === 'Date' && node.arguments.length === 0;
  if (node.type !== 'MemberExpression') return false;
  return /^(Date\.now|performance\.now|process\.(hrtime|uptime))$/.test(`${nameOf(node.object)}.${nameOf(node)}`);
}

/** Whether `node` changes nothing outside `range`. Reading the clock is a change: a retry makes it later. */
export function isHarmless(node: Node, range: [number, number], source: SourceCode): boolean {
  if (node.type === 'AssignmentExpression' || node.type === 'UpdateExpression') {
    const declared = variableOf('left' in node ? node.left : node.argument, source)?.identifiers[0];
    return declared !== undefined && isInside(declared, range);
  }
  if (readsClock(node)) return false;
  if (node.type === 'UnaryExpression') return node.operator !== 'delete';
  if (node.type === 'NewExpression') return /^(Date|Map|RegExp|Set|URL|\w*Array|\w*Error)$/.test(nameOf(node.callee));
  if (node.type === 'CallExpression') return callOnlyReads(node, source);
  // A promise that was made earlier may take longer than a wait's timeout.
  if (node.type === 'AwaitExpression') return unwrap(node.argument).type === 'CallExpression';
  return node.type !== 'YieldExpression' && node.type !== 'TaggedTemplateExpression' && !Reflect.get(node, 'await');
}

/** Whether running `code` again and again changes nothing. */
export const onlyReads: (code: Node, source: SourceCode) => boolean = memoize(
  (code: Node, source) => nodesIn(code, source).every((node) => isHarmless(node, code.range!, source)),
  false,
);

/** Whether `node` is a call that may throw an error which a wait does not retry by default, such as `ENOENT`. */
export function mayThrow(node: Node): boolean {
  if (node.type !== 'CallExpression' && node.type !== 'NewExpression') return false;
  return !/^(expect|like)$/.test(nameOf(linksOf(node)[0])) && !/^(get|query)(All)?By[A-Z]/.test(nameOf(node.callee));
}
