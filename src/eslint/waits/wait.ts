import type { SourceCode } from 'eslint';
import type { CallExpression, Node } from 'estree';
import { WAITING_MATCHERS, WAITS } from '../names.js';
import { nameOf } from '../syntax/chain.js';
import { expectationOf } from '../syntax/expectation.js';
import { originOf } from '../syntax/origin.js';
import { unwrap } from '../syntax/tree.js';
import { variableOf } from '../syntax/variables.js';

/** Whether `node` holds an HTTP stub, by where its value comes from or by its declared type. */
function isStub(node: Node, source: SourceCode): boolean {
  if (originOf(node, source) === 'expect-eventually/http:startHttpStub()') return true;
  const declared = variableOf(unwrap(node), source)?.identifiers[0] as
    { typeAnnotation?: { typeAnnotation: { typeName?: Node } } } | undefined;
  const type = declared?.typeAnnotation?.typeAnnotation.typeName;
  return type !== undefined && originOf(type, source) === 'expect-eventually/http:HttpStub';
}

/** The name of the wait that `call` starts, if it is one of this package's. */
export function waitStartedBy(call: CallExpression, source: SourceCode): string | undefined {
  const callee = unwrap(call.callee);
  const name = nameOf(callee);
  if (WAITING_MATCHERS.includes(name) && expectationOf(call, source)) return name;
  if (name === 'verify' && callee.type === 'MemberExpression' && isStub(callee.object, source)) return name;

  const [module, path = ''] = originOf(callee, source).split(':');
  if (module === 'expect-eventually/http') return path === 'startHttpStub().verify' ? 'verify' : undefined;
  if (module !== 'expect-eventually') return undefined;
  if (/^expectEventually\(\)(\.\w+)+$/.test(path)) return 'expectEventually';
  return WAITS.includes(path) || path === 'tryWait' ? path : undefined;
}
