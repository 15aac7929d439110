import type { SourceCode } from 'eslint';
import type { Assertion } from '../assertions.js';
import { isEmptyValue, textOf } from '../syntax/text.js';
import { namesOf, stringOf, wordsOf } from '../syntax.js';
import { definitionOf } from '../variables.js';

/** What an assertion says, in a form that can be compared with what another one says. */
export interface Claim {
  subject: string;
  /** The matcher, with one name for those that mean the same. */
  test: string;
  expected: string;
  isNegated: boolean;
  /** `absent` is no calls, no items, `false`, `null` and so on. `limited` may only rule something out. */
  finds: 'present' | 'absent' | 'limited';
  /** Whether the subject only ever grows, as the calls of a spy do. */
  isTally: boolean;
}

const NEGATED_MATCHER = /^(not|isNot|doesNot|never|refute)/;
const EQUALITY = /^(toBe|toEventually|to(Strict)?Equal|eql?|is|(not)?(deep)?(strict)?(deep)?equals?)$/i;
const COMPARES_WHOLE = /^(equal|toHave(Length|Size|TextContent|Value)|length(Of)?|callCount)$|Times$/;
const FINDS_NOTHING = /^(toBe|is)?(Null|Undefined|Falsy|False|Nil|NaN|Empty\w*)$|^ifError$/i;
const FINDS_ANYTHING =
  /^(toBe|is|isNot|not)?(Ok|Truthy|True|Defined|exists?|InTheDocument)$|^(toHaveBeen|toBe|not)?Called$/i;
const UPPER_LIMIT = /less|below|most|^lte?$|throw|reject/i;
/** States that a thing is in before anything has happened to it. */
const STARTING_STATE = /^(idle|initial|loading|pending|queued|waiting)$/i;
const TALLY_WORD = /^(attempts|called|calls|call|emitted|errors|events|fired|invoked|runs|ticks|warnings)$/;

export function isAboutCalls({ matcher }: Assertion): boolean {
  return /called|callCount|(Have|to)\w*Return|Received$/i.test(matcher);
}

/** Whether the subject or the expected value holds a negation of its own, as in `assert(!a)` or `expect.not.…`. */
function hidesNegation({ subject, expected }: Assertion, source: SourceCode): boolean {
  if (expected.some((node) => textOf(node, source).includes('expect.not.'))) return true;
  if (subject?.type === 'UnaryExpression') return subject.operator === '!';
  if (subject?.type === 'BinaryExpression') return !/^(>=?|instanceof|in)$/.test(subject.operator);
  if (!subject || subject.type === 'LogicalExpression') return true;
  return /^(notCalled|every|is(Not|Empty)\w*)$/.test(namesOf(subject).at(-1) ?? '');
}

function findsOf(assertion: Assertion, test: string, isNegated: boolean, source: SourceCode): Claim['finds'] {
  const { expected, matcher } = assertion;
  const [value] = expected;
  const expectsEmpty = value && COMPARES_WHOLE.test(test) && isEmptyValue(definitionOf(value, source), source);
  const isEmpty = FINDS_NOTHING.test(matcher.replace(NEGATED_MATCHER, '')) || Boolean(expectsEmpty);
  const expectsStart = value !== undefined && STARTING_STATE.test(stringOf(value) ?? '');
  if (expectsStart || hidesNegation(assertion, source) || UPPER_LIMIT.test(matcher)) return 'limited';
  if (isEmpty) return isNegated ? 'present' : 'absent';
  if (!isNegated) return 'present';
  return FINDS_ANYTHING.test(matcher) ? 'absent' : 'limited';
}

export function claimOf(assertion: Assertion, source: SourceCode): Claim {
  const { subject, modifiers, matcher, expected } = assertion;
  const isNegated = modifiers.includes('not') !== NEGATED_MATCHER.test(matcher);
  const plainName = matcher.replace(/^toEventuallyHave/, 'toHave').replace(/^toBeCalled/, 'toHaveBeenCalled');
  const isOnce = plainName === 'toHaveBeenCalledOnce';
  let test = isOnce ? 'toHaveBeenCalledTimes' : plainName;
  if (EQUALITY.test(matcher)) test = 'equal';
  if (FINDS_ANYTHING.test(plainName)) test = 'ok';
  const values = assertion.style === 'wait' ? expected.slice(0, test === 'ok' ? 0 : 1) : expected;
  const subjectWords = subject ? namesOf(subject).flatMap(wordsOf) : [];
  return {
    subject: subject ? textOf(subject, source) : '',
    test,
    expected: isOnce ? '1' : values.map((node) => textOf(node, source)).join(),
    isNegated,
    finds: findsOf(assertion, test, isNegated, source),
    isTally: isAboutCalls(assertion) || subjectWords.slice(-2).some((word) => TALLY_WORD.test(word)),
  };
}
