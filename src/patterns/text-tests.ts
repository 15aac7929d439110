import { hasMethod, isError, isObject, kindOf, read } from '../platform/kinds.js';
import { misuse } from '../report/usage.js';
import type { EqualityTester } from '../scope/expect-state.js';
import { assignInAnyOrder } from './assignment.js';
import { runnerEquality, withTester } from './equality.js';
import { isRegExp, nameOfMatcher, partsOf } from './parts.js';

/** A new `RegExp` each time, so that no `lastIndex` is kept. */
function finds({ source, flags }: RegExp, text: unknown): boolean {
  return typeof text === 'string' && new RegExp(source, flags).test(text);
}

const hasKey = (map: unknown, test: (key: unknown) => boolean): boolean => [...(map as Set<unknown>).keys()].some(test);

/** Those that are being applied: a pattern's own, and then those of each `like` that the comparison has entered. */
const applied: TextTests[] = [];

/** Makes each `RegExp` of one pattern test strings. The pattern is not copied, so a change to it counts. */
export class TextTests {
  #regExps = new Set<string>();
  /** The parts whose overlooked fields are being compared. Such a field may lead back to its part. */
  readonly #entered = new Set<object>();

  constructor(private readonly pattern: unknown) {}

  applyTo<T>(compare: () => T): T {
    applied.push(this);
    try {
      return withTester(this.#tester, compare);
    } finally {
      applied.pop();
    }
  }

  readonly #tester: EqualityTester = (a, b, testers) => {
    if (typeof a === 'string') return this.#isOurs(b) ? finds(b, a) : undefined;
    // The runners' asymmetric matchers put the pattern first.
    if (typeof b === 'string' && this.#isOurs(a)) return finds(a, b);
    if (isError(b) && isRegExp(b.message)) {
      throw misuse('A RegExp cannot stand for the message of an Error. Write like({ message: /…/ }).');
    }
    if (isObject(a) && isObject(b) && this.#failsOverlooked(a, b, testers)) return false;
    const kind = hasMethod(a, 'has') && kindOf(a) === kindOf(b) ? kindOf(a) : undefined;
    if (kind === 'Map') this.#refuseAsKey(a, b);
    return kind === 'Set' && this.#leavesMemberOut(a as Set<unknown>, b as Set<unknown>, testers) ? false : undefined;
  };

  /** A `RegExp` on the value's side is only data. The pattern is walked again only for one that it was not seen to have. */
  #isOurs(part: unknown): part is RegExp {
    if (!isRegExp(part)) return false;
    if (!this.#regExps.has(String(part))) {
      this.#regExps = new Set(partsOf(this.pattern, true).filter(isRegExp).map(String));
    }
    return this.#regExps.has(String(part));
  }

  /** Jest overlooks the fields of an error, and Vitest's `toMatchObject` those under a symbol. */
  #failsOverlooked(value: object, part: object, testers: EqualityTester[]): boolean {
    // Inside a `like`, its own tests do this. A second comparison would double the work at each depth.
    if (applied.at(-1) !== this) return false;
    const keys = isError(part) ? [...new Set(Object.keys(part)).add('cause')] : Object.getOwnPropertySymbols(part);
    if (keys.length === 0 || value === part || this.#entered.has(part)) return false;
    // An instance under a symbol is not entered: in a DOM node, it leads to the whole page.
    const hasTest = (field: unknown): boolean => partsOf(field, isError(part)).some((it) => this.#isOurs(it));
    const { equals } = runnerEquality();
    this.#entered.add(part);
    try {
      return keys.some((key) => hasTest(read(part, key)) && !equals(read(value, key), read(part, key), testers));
    } finally {
      this.#entered.delete(part);
    }
  }

  /** The runners let two members of a `Set` match the same test, and then overlook that another member has no match. */
  #leavesMemberOut(a: Set<unknown>, b: Set<unknown>, testers: EqualityTester[]): boolean {
    const [values, parts] = [[...a].filter((member) => !b.has(member)), [...b].filter((member) => !a.has(member))];
    const isTest = (value: unknown): boolean => this.#isOurs(value) || nameOfMatcher(value) !== '';
    if (values.length < 2 || !partsOf([values, parts], true).some(isTest)) return false;
    const { equals } = runnerEquality();
    const partners = values.map((value) => [...parts.keys()].filter((i) => equals(value, parts[i], testers)));
    return !assignInAnyOrder(partners);
  }

  #refuseAsKey(a: unknown, b: unknown): void {
    const isTest = (value: unknown, part: unknown): boolean =>
      hasKey(part, (key) => this.#isOurs(key)) &&
      !hasKey(value, isRegExp) &&
      hasKey(value, (key) => typeof key === 'string');
    if (isTest(a, b) || isTest(b, a)) {
      throw misuse(
        'A RegExp cannot stand for the key of a Map. Make the whole pattern a function, and test the keys there.',
      );
    }
  }
}
