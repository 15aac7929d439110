import { waitUntil } from 'expect-eventually';
import { observeError } from '../../src/engine/observation.js';
import { runner } from '../../src/platform/runner.js';
import { rejectionOf } from '../helpers/runner.js';

const { readFailure } = runner;
afterEach(() => void (runner.readFailure = readFailure));

/** What is observed of an error of which the runner says `facts`. */
function observe(facts, error = new RangeError('too far')) {
  runner.readFailure = facts && (() => facts);
  return observeError(error);
}

test('what is thrown and is no error stands for itself', () => {
  expect(['busy', 503].map(observeError)).toStrictEqual([{ value: 'busy', message: 'busy' }, { value: 503 }]);
});

describe('an error that received nothing', () => {
  test("is named by the runner's summary, or else by its class", () => {
    expect([observe({ summary: 'far' }), observe(undefined)]).toStrictEqual([
      { value: 'too far', message: 'far' },
      { value: 'too far', message: 'RangeError' },
    ]);
  });

  test('tells its own numbers and strings and its cause, and calls no getter', () => {
    const error = Object.assign(new Error('refused', { cause: new Error('closed') }), {
      name: 'HttpError',
      operator: '==',
      status: 503,
      code: 'E_BUSY',
      request: {},
    });
    for (const key of ['message', 'stack']) Object.defineProperty(error, key, { value: error[key], enumerable: true });
    Object.defineProperty(error, 'body', { enumerable: true, get: () => 'read' });
    expect(observe({}, error).value).toBe('refused\nstatus: 503\ncode: E_BUSY\nclosed');
  });

  test('keeps a message that is no string as it is', () => {
    expect(observe({}, Object.assign(new Error(), { message: { code: 7 } })).value).toEqual({ code: 7 });
  });

  test("from an inner wait is that wait's last value, without its times", async () => {
    expect(observe({}, await rejectionOf(waitUntil(() => 0, { timeout: 0 }))).value).toBe(0);
  });
});

describe('a failed assertion', () => {
  class Job {
    get status() {
      return 'queued';
    }
  }
  const fieldsOf = (value, expected) => observe({ received: { value }, expected }).fields;

  test('on a spy shows what it says, and keeps the spy as the last value', () => {
    const spy = () => {};
    expect(observe({ received: { value: spy }, summary: 'not called' })).toStrictEqual({
      value: 'too far',
      message: 'not called',
      last: spy,
    });
  });

  test('on an instance shows the fields that it names', () => {
    expect(fieldsOf(new Job(), { value: { status: 'done' } })).toEqual({ status: 'queued' });
  });

  test.each([
    ['a plain object', { status: 'queued' }, { value: { status: 'done' } }],
    ['an array', ['queued'], { value: { length: 2 } }],
    ['an instance against another', new Job(), { value: new Job() }],
    ['an instance against a thenable', new Job(), { value: { then() {} } }],
    ['an instance against nothing', new Job(), undefined],
  ])('on %s shows all of it', (_, value, expected) => {
    expect(fieldsOf(value, expected)).toBeUndefined();
  });
});
