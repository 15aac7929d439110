import type { Scope, SourceCode } from 'eslint';
import type { Node } from 'estree';
import { isEmptyValue, textOf } from '../syntax/text.js';
import { linksOf, nameOf, parentOf, unwrap } from '../syntax.js';
import { variableOf, writesOf } from '../variables.js';

/** What a subject was when its variable was declared. */
export interface InitialValue {
  text: string;
  isEmpty: boolean;
  isLiteral: boolean;
  /** Whether the subject could change and then be this again. */
  canRecur: boolean;
}

/** Whether any code sets the variable back, counts it down or takes items out of it. */
function isSetBack(variable: Scope.Variable, initial: Node, source: SourceCode): boolean {
  const uses = variable.references.map(({ identifier }) => parentOf(identifier as Node)!);
  return (
    writesOf(variable).some(({ value }) => value !== initial && textOf(value, source) === textOf(initial, source)) ||
    uses.some((use) => 'operator' in use && /^(--|-=)$/.test(use.operator)) ||
    uses.some((use) => /^(pop|shift|splice|delete|clear)$/.test(nameOf(use)))
  );
}

/** The initial value is known for a variable, for the length of one, and for a field of an object that is written out. */
export function initialValueOf(subject: Node, source: SourceCode): InitialValue | undefined {
  const [root, ...steps] = linksOf(subject);
  const variable = variableOf(root, source);
  const definition = variable?.defs[0];
  if (!variable || definition?.type !== 'Variable' || definition.node.id.type !== 'Identifier') return undefined;
  if (!definition.node.init) return undefined;

  const declared = unwrap(definition.node.init);
  const fields = steps.map(nameOf).filter((name) => name !== 'length' && name !== 'size');
  const value = fields.reduce<Node | undefined>((object, field) => {
    const property = object?.type === 'ObjectExpression' && object.properties.find((part) => nameOf(part) === field);
    return property && property.type === 'Property' ? property.value : undefined;
  }, declared);
  if (!value) return undefined;
  return {
    text: textOf(value, source),
    isEmpty: isEmptyValue(value, source),
    isLiteral: value.type === 'Literal',
    // Any code that is given an object can set its fields.
    canRecur: fields.length > 0 || isSetBack(variable, declared, source),
  };
}
