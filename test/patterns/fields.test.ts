import { like } from 'expect-eventually';
import { closeness, printMismatch } from '../../src/patterns/explain.js';
import { namedFields } from '../../src/patterns/fields.js';
import { stripColour } from '../../src/report/print.js';

const numbered = (count) => Object.fromEntries(Array.from({ length: count }, (_, i) => [`k${i}`, i]));
const broken = {
  get a() {
    throw new Error('not loaded');
  },
};

function circular(n) {
  const node = { n };
  return Object.assign(node, { self: node });
}

describe('the fields that the history follows', () => {
  const item = { id: 1, note: 'x' };
  const date = new Date(0);

  test.each([
    ['a part inside an exact object', { n: 1, item: like({ id: 2 }) }, { n: 3, item }, { n: 3, 'item.id': 1 }],
    ['a part inside a list', [like({ id: 2 })], [item], { '[0].id': 1 }],
    ['a list of another length, whole', like({ list: [{ id: 2 }] }), { list: [item, item] }, { list: [item, item] }],
    ['what is no list, whole', like({ list: [{ id: 2 }] }), { list: { length: 1 } }, { list: { length: 1 } }],
    ['an instance, whole', like({ at: Object.assign(new Date(1), { a: 1 }) }), { at: date }, { at: date }],
    ["a matcher of the user's own, whole", like({ item: { asymmetricMatch: () => false } }), { item }, { item }],
    ['one with a sample, whole', like({ list: expect.arrayContaining([2]) }), { list: [1, 3] }, { list: [1, 3] }],
    ['99 fields', like(numbered(99)), numbered(200), numbered(99)],
  ])('are %s', (_, pattern, value, fields) => {
    expect(namedFields([pattern], value)).toEqual(fields);
  });

  test.each([
    ['the pattern is exact at every depth', [{ item: { id: 2 } }], { item }],
    ['one of the patterns is', [like({ id: 2 }), { id: 2 }], item],
    ['it has 100 fields', [like(numbered(100))], numbered(200)],
    ['it is circular', [like(circular(1))], circular(2)],
    ['a getter throws', [like({ a: 1 })], broken],
    ['the value is no object', [like({ length: 1 })], 'text'],
  ])('are all of the value when %s', (_, patterns, value) => {
    expect(namedFields(patterns, value)).toBeUndefined();
  });

  test('include all of a list of more than 100 items', () => {
    const list = Array(101).fill(0);
    expect(namedFields([like({ list })], { list, other: 1 })).toEqual({ list });
  });
});

describe('closeness', () => {
  test.each([
    ['a matcher of any kind as one leaf', { asymmetricMatch: () => true }, {}, 1],
    ['nothing for text in place of an object', { length: 1 }, 'a', 0],
    ['four levels', circular(1), circular(1), 4 * 0.2 + 4],
    ['twenty fields', numbered(30), numbered(30), 22],
    ['nothing where a getter throws', { a: 1 }, broken, 0],
  ])('counts %s', (_, pattern, value, score) => {
    expect(closeness(pattern, value)).toBeCloseTo(score);
  });
});

describe('a mismatch', () => {
  const linesOf = (pattern, value) => stripColour(printMismatch(pattern, value)).match(/^[+-] {2,}\S.*/gm);

  test('under objectContaining shows the whole value if a field is missing', () => {
    expect(linesOf(expect.objectContaining({ a: 1, b: 2 }), { a: 1, c: 3 })).toEqual(['-   "b": 2,', '+   "c": 3,']);
  });

  test('under objectContaining is exact below the first level', () => {
    expect(linesOf(expect.objectContaining({ a: { b: 1 } }), { a: { b: 1, c: 2 } })).toEqual(['+     "c": 2,']);
  });

  test('of circular values leaves out what like() ignores', () => {
    const [part, value] = [circular(1), Object.assign(circular(2), { ignored: true })];
    const text = stripColour(printMismatch(like({ a: like({ b: 1 }), part }), { a: { b: 1, extra: 1 }, part: value }));
    expect([text.includes('"n": 2'), text.includes('extra')]).toEqual([true, false]);
  });
});
