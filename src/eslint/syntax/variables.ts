import type { Scope, SourceCode } from 'eslint';
import type { Node } from 'estree';
import { nameOf } from './chain.js';
import { isFunction, parentOf, unwrap } from './tree.js';

/** One value that a variable is given. `const { a: { b } } = c` gives `b` the value of `c` at the keys `a` and `b`. */
export interface Write {
  value: Node;
  keys: string[];
}

/** The variable that `name` stands for at `place`, if the file declares it. */
export function variableNamed(name: string, place: Node, source: SourceCode): Scope.Variable | undefined {
  for (let scope: Scope.Scope | null = source.getScope(place); scope; scope = scope.upper) {
    const variable = scope.set.get(name);
    if (variable?.defs.length) return variable;
  }
  return undefined;
}

export function variableOf(node: Node, source: SourceCode): Scope.Variable | undefined {
  return node.type === 'Identifier' ? variableNamed(node.name, node, source) : undefined;
}

/** The outermost pattern around `target`, and the keys that lead from that pattern to `target`. */
export function destructuringOf(target: Node): { pattern: Node; keys: string[] } {
  const parent = parentOf(target)!;
  if (parent.type === 'AssignmentPattern' || parent.type === 'ObjectPattern') return destructuringOf(parent);
  if (!['Property', 'ArrayPattern', 'RestElement'].includes(parent.type)) return { pattern: target, keys: [] };
  const { pattern, keys } = destructuringOf(parent);
  // An item of a list and a rest have no name, so their key is empty.
  return { pattern, keys: [...keys, nameOf(parent)] };
}

export function writesOf(variable: Scope.Variable): Write[] {
  return variable.references
    .filter((reference) => reference.isWrite())
    .map(({ identifier, writeExpr }) => ({
      // `count++` has no value written out, so the whole expression stands for it.
      value: unwrap(writeExpr ?? parentOf(identifier as Node)!),
      keys: destructuringOf(identifier as Node).keys,
    }));
}

/** What `node` stands for: the value of a variable that is set only once, a declared function, or else `node` itself. */
export function definitionOf(wrapped: Node, source: SourceCode): Node {
  const node = unwrap(wrapped);
  const variable = variableOf(node, source);
  if (!variable || variable.defs[0]?.type === 'Parameter') return node;
  const declared = variable.defs.map((definition) => definition.node as Node).find(isFunction);
  const [write, another] = writesOf(variable);
  const isLoopVariable = write && /^For(In|Of)Statement$/.test(parentOf(write.value)!.type);
  return declared ?? (write && !another && !isLoopVariable && write.keys.length === 0 ? write.value : node);
}
