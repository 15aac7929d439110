import assert from 'node:assert';
import { EventEmitter } from 'node:events';
import { readFileSync } from 'node:fs';
import * as api from 'expect-eventually';
import { matchers } from 'expect-eventually/matchers';
import { mocks, never, reportOf, throwing } from '../helpers/runner.js';
import { clock, useVirtualClock } from '../helpers/virtual-clock.js';

// Every public wait and matcher against the slips that people make. The code under test is always broken, so each
// cell must fail with advice, or else be a limit that the docs name.
useVirtualClock();

const { like } = api;
const job = {
  id: 7,
  status: 'failed',
  rows: 5,
  token: null,
  errors: [],
  tags: new Map([['urgent', true]]),
  isDone: () => false,
};
const refused = () => Promise.reject(Object.assign(new Error('connect ECONNREFUSED'), { code: 'ECONNREFUSED' }));

function mailboxOf(...args) {
  const [mailbox, emitter] = [api.createMailbox(), new EventEmitter()];
  mailbox.listen(emitter, 'event');
  emitter.emit('event', ...args);
  return mailbox;
}

function spyOf(...args) {
  const spy = mocks.fn();
  spy(...args);
  return spy;
}

// The waits, in groups that take the same arguments.

const blocks = {
  assertEventually: api.assertEventually,
  assertConsistently: api.assertConsistently,
  toEventuallyPass: (block, ...rest) => expect(block).toEventuallyPass(...rest),
  toEventually: (block) => expect(block).toEventually(),
  toConsistently: (block) => expect(block).toConsistently(),
};
const conditions = { waitUntil: api.waitUntil, waitForFirst: (probe) => api.waitForFirst([[probe, () => 1]]) };
const actions = { eventually: api.eventually };
const values = {
  waitForValue: api.waitForValue,
  waitForCase: (probe, pattern, ...rest) => api.waitForCase(probe, [[pattern, () => 1]], ...rest),
  toEventually: (probe, ...rest) => expect(probe).toEventually(...rest),
  toConsistently: (probe, ...rest) => expect(probe).toConsistently(...rest),
};
const notValues = { 'not.toEventually': (probe, ...rest) => expect(probe).not.toEventually(...rest) };
const notAlways = { 'not.toConsistently': (probe, ...rest) => expect(probe).not.toConsistently(...rest) };
const notBlocks = {
  'not.toEventuallyPass': (block) => expect(block).not.toEventuallyPass(),
  'not.toConsistently': (block) => expect(block).not.toConsistently(),
};
const receives = {
  assertReceive: api.assertReceive,
  assertReceived: api.assertReceived,
  assertReceiveAll: (source, pattern, ...rest) => api.assertReceiveAll(source, [pattern], ...rest),
  toReceive: (source, ...rest) => expect(source).toReceive(...rest),
  toHaveReceived: (source, ...rest) => expect(source).toHaveReceived(...rest),
};
const waitingRefutations = {
  refuteReceive: api.refuteReceive,
  'not.toReceive': (source, ...rest) => expect(source).not.toReceive(...rest),
};
const refutations = {
  ...waitingRefutations,
  refuteReceived: api.refuteReceived,
  'not.toHaveReceived': (source, ...rest) => expect(source).not.toHaveReceived(...rest),
};
const spies = {
  toEventuallyHaveBeenCalled: (spy, ...rest) => expect(spy).toEventuallyHaveBeenCalled(...rest),
  toEventuallyHaveBeenCalledTimes: (spy, ...rest) => expect(spy).toEventuallyHaveBeenCalledTimes(1, ...rest),
  'not.toEventuallyHaveBeenCalled': (spy, ...rest) => expect(spy).not.toEventuallyHaveBeenCalled(...rest),
};
const calledWith = {
  toEventuallyHaveBeenCalledWith: (spy, ...args) => expect(spy).toEventuallyHaveBeenCalledWith(...args),
};
const notCalledWith = {
  'not.toEventuallyHaveBeenCalledWith': (spy, ...args) => expect(spy).not.toEventuallyHaveBeenCalledWith(...args),
};
const chains = { expectEventually: (probe, ...rest) => api.expectEventually(probe, ...rest).toBe('done') };

const results = { ...blocks, ...conditions, ...actions };
const verdicts = { ...blocks, ...conditions };
const negatives = { ...notValues, ...notAlways };
const probes = { ...results, ...values, ...negatives, ...chains };

/** The same slip in a pattern for `job`, as the value of a probe and as a message. */
const inPatterns = (slip, [ofValues, ofMessages], pattern, outcome) => [
  [slip, ofValues, (wait) => wait(() => job, pattern()), outcome],
  [slip, ofMessages, (wait) => wait(mailboxOf(job), pattern()), outcome],
];
const POSITIVE = [values, receives];
const NEGATIVE = [negatives, refutations];
const ALL = [
  { ...values, ...negatives },
  { ...receives, ...refutations },
];

/** The cell passes, and the docs say so in these words. */
const limit = (words) => ({ limit: words });

// prettier-ignore
const TABLE = [
  // Wrong order
  ['a value in place of the function', probes, (wait) => wait('done', () => job.status), /must be a (function|list)|Options must be/],
  ['options before the pattern', negatives, (wait) => wait(() => job, { timeout: 50 }), /looks like options/],
  ['options before the pattern', waitingRefutations, (wait) => wait(mailboxOf(job), { duration: 50 }), /looks like options/],
  ['the pattern before the source', { ...receives, ...refutations }, (wait) => wait(like({ id: 7 }), mailboxOf(job)), /must be a mailbox/],
  ['options after the arguments', { ...calledWith, ...notCalledWith }, (wait) => wait(spyOf('a'), 'a', { timeout: 50 }), /looks like options/],
  ['arguments in place of options', spies, (wait) => wait(spyOf('a'), 'b'), /Options must be an object/],
  ['a pattern after a block', { assertEventually: api.assertEventually, waitUntil: api.waitUntil, ...actions, ...chains }, (wait) => wait(() => job.status, 'done'), /Options must be an object/],
  ['like after a condition', { waitUntil: api.waitUntil, ...actions, ...chains }, (wait) => wait(() => job, like({ status: 'done' })), /use waitForValue/],
  ['no pattern', { waitForValue: api.waitForValue }, (wait) => wait(() => job.result), /needs a pattern/],

  // Forgotten brackets
  ['expect with no matcher', results, (wait) => wait(() => expect(job.status === 'done')), /has no matcher/],
  ['the same after an await', results, (wait) => wait(async () => expect(await job.status).not), /has no matcher/],
  ['the same after another assertion', results, (wait) => wait(() => (expect(1).toBe(1), expect(false))), /has no matcher/],
  ['the same under .not', notBlocks, (wait) => wait(() => expect(job.status === 'done')), /has no matcher/],
  ['the same in braces', blocks, (wait) => wait(() => void expect(job.status === 'done')), /must call expect with a matcher/],
  ['a matcher that is not called', results, (wait) => wait(() => expect(mocks.fn()).toHaveBeenCalled), /Add its brackets/],
  ['the same after .resolves', verdicts, (wait) => wait(() => expect(never()).resolves.toBeTruthy), /Add its brackets/],
  ['the same after expectEventually', results, (wait) => wait(() => api.expectEventually(() => 0).toBeTruthy), /Add its brackets|needs a matcher/],
  ['expectEventually with no matcher', chains, () => api.expectEventually(() => job.status), /needs a matcher/],
  ...inPatterns('expect with no matcher', ALL, () => (it) => expect(it.status === 'done'), /has no matcher/),
  ...inPatterns('a matcher that is not called', ALL, () => (it) => expect(it.token).toBeTruthy, /Add its brackets/),
  ...inPatterns('expect with no matcher, in braces', POSITIVE, () => (it) => void expect(it.token), /Expected: a match for/),
  ...inPatterns('expect with no matcher, in braces', NEGATIVE, () => (it) => void expect(it.token), /return false/),
  ...inPatterns('expect.anything with no brackets', ALL, () => expect.anything, /add the brackets/),
  ...inPatterns('a function that returns a pattern', ALL, () => () => like({ status: 'done' }), /returned a pattern/),
  ['a block that returns a pattern', { ...blocks, ...conditions }, (wait) => wait(() => like({ status: 'done' })), /returned a pattern/],
  ['a method that is not called', { ...verdicts, ...notBlocks }, (wait) => wait(() => job.isDone), /a call is missing/],
  ['the same after an assertion', verdicts, (wait) => wait(() => (expect(1).toBe(1), job.isDone)), /a call is missing/],
  ...inPatterns('a method that is not called', ALL, () => (it) => it.isDone, /a call is missing/),
  ['a probe that is called', probes, (wait) => wait(Promise.resolve(job), undefined), /must be a (function|list)/],
  ['a spy as the block', blocks, (wait) => wait(mocks.fn()), /toEventuallyHaveBeenCalled/],
  ['a spy as the probe', negatives, (wait) => wait(mocks.fn(), ['a']), /toEventuallyHaveBeenCalled/],

  // Forgotten await or return
  ['an inner wait that is not awaited', blocks, (wait) => wait(() => void api.waitUntil(() => false)), /was not awaited/],
  ['a result that is not returned', blocks, (wait) => wait(() => void (job.status === 'done')), /return a truthy value/],
  ['an assertion that is not awaited', blocks, (wait) => wait(() => void never().then(() => expect(1).toBe(2))), /must call expect/],
  ['a block that asserts by other means', notBlocks, (wait) => wait(() => assert.equal(job.id, 7)), /The block passed|should not hold|cannot be judged/],
  ...inPatterns('an async pattern', ALL, () => async (it) => it.status === 'failed', /must be synchronous/),
  ...inPatterns('a promise in like', ALL, () => like({ token: Promise.resolve('a') }), /Await it first/),
  ['a list of promises', verdicts, (wait) => wait(() => [1, 2].map(async () => false)), /an await is missing/],
  ['the same in a list', verdicts, (wait) => wait(() => Promise.all([[1].map(async () => false)])), /an await is missing/],
  ...inPatterns('a list of promises', ALL, () => () => [never()], /an await is missing/),
  ['an inner wait that is not awaited, and passes', blocks, (wait) => wait(() => void api.waitUntil(() => true)), /was not awaited/],
  ['an expect in a condition', conditions, (wait) => wait(() => expect(job.id).toBe(7)), /use assertEventually/],
  ['a silent block', { assertEventually: api.assertEventually }, (wait) => wait(() => assert.ok(true)), /return true.*use eventually/],
  ...inPatterns('a pattern that returns undefined for "no"', NEGATIVE, () => (it) => it.error, /return false/),
  ...inPatterns('a pattern that asserts by other means', ALL, () => (it) => assert.equal(it.id, 7), /return true/),
  ['a promise that is compared', conditions, (wait) => wait(() => Promise.resolve(0) !== 0), limit('any other object')],

  // A typo
  ['a misspelt option', { ...values, ...negatives }, (wait) => wait(() => job, 1, { intervall: 5 }), /Did you mean "interval"/],
  ['a misspelt option', { assertReceive: api.assertReceive, ...waitingRefutations }, (wait) => wait(mailboxOf(job), 1, { intervall: 5 }), /Did you mean "interval"/],
  ['a misspelt option', { ...spies, ...chains }, (wait) => wait(mocks.fn(), { timout: 5 }), /Did you mean "timeout"/],
  ['a misspelt matcher', chains, () => api.expectEventually(() => job).toEquals(1), /has no matcher "toEquals"/],
  ['a missing row', blocks, (wait) => wait(() => job.errors[0]), /returned undefined/],
  ['an empty list of rows', verdicts, (wait) => wait(() => job.errors), /An empty collection/],
  ...inPatterns('a filter that finds nothing', POSITIVE, () => (it) => it.errors.filter(Boolean), /Expected: a match for/),
  ['a misspelt field that is read from', negatives, (wait) => wait(() => job.ordr.status, 'failed'), /A misspelt field/],
  ['the same in a block', notBlocks, (wait) => wait(() => job.ordr.status === 'failed'), /A misspelt field/],
  ...inPatterns('the same in a pattern', NEGATIVE, () => (it) => it.ordr.status === 'failed', /A misspelt field/),
  ...inPatterns('a misspelt value', NEGATIVE, () => like({ status: 'faild' }), limit('a pattern that can never match')),
  ['a misspelt argument', notCalledWith, (wait) => wait(spyOf('a'), 'aa'), limit('a pattern that can never match')],

  // The wrong shape
  ...inPatterns('a RegExp on a field that is null', POSITIVE, () => like({ token: /^tok_/ }), /"token": null/),
  ...inPatterns('a predicate in like', [{ waitForValue: api.waitForValue, ...negatives }, { ...receives, ...refutations }], () => like({ id: 7, rows: (n) => n > 0 }), /is not called/),
  ...inPatterns('expect.anything with no brackets in like', NEGATIVE, () => like({ rows: expect.anything }), /is not called/),
  ...inPatterns('a class in like', NEGATIVE, () => like({ rows: Number }), /is not called/),
  ['a predicate in like', notCalledWith, (wait) => wait(spyOf(job), like({ rows: (n) => n > 0 })), /is not called/],
  ...inPatterns('a class', ALL, () => Error, /expect\.any\(Error\)/),
  ...inPatterns('some fields with no like', NEGATIVE, () => ({ status: 'failed' }), /wrap it in like/),
  ['too few arguments', refutations, (wait) => wait(spyOf(job, 1), [like({ id: 7 })]), /must name every argument/],
  ['too few arguments', notCalledWith, (wait) => wait(spyOf(job, 1), { id: 7 }), /must name every argument/],
  ['an object for a list of arguments', { ...receives, ...refutations }, (wait) => wait(mailboxOf(job, new Error('x')), like({ id: 7 })), /a list of arguments/],
  ['a text for a list of arguments', refutations, (wait) => wait(mailboxOf(7, 'declined'), 'declined'), /\[expect\.anything\(\), "declined"\]/],
  ['an object for the call of a spy', refutations, (wait) => wait(spyOf(job), like({ id: 7 })), /argument arrays/],
  ['the same with objectContaining', refutations, (wait) => wait(spyOf(job), expect.objectContaining({ id: 7 })), /a list of arguments/],
  ['a function that is no spy', { ...spies, ...calledWith, ...notCalledWith }, (wait) => wait(() => {}), /must be a spy/],
  ['an object that stands for a failure', results, (wait) => wait(() => ({ ok: false, rows: [] })), limit('any other object')],
  ['a Response with status 500', verdicts, (wait) => wait(async () => new Response('', { status: 500 })), /status 500/],
  ['a misspelt constant', receives, (wait) => wait(mailboxOf(job), job.DOEN), /The pattern is undefined/],
  ...inPatterns('an empty object for one with fields', POSITIVE, () => like({ tags: {} }), /tags/),
  ['no calls, with a call on its way', { toEventuallyHaveBeenCalledTimes: (spy) => expect(spy).toEventuallyHaveBeenCalledTimes(0, { timeout: 50 }) }, (wait) => { const spy = mocks.fn(); clock.after(40, spy); return wait(spy); }, /Expected: no call/],
  ['"eventually not" for "never"', chains, () => api.expectEventually(mocks.fn()).not.toHaveBeenCalled(), limit('**Eventually not**')],
  ['a result that is ignored', { tryWait: api.tryWait }, (wait) => wait(api.waitUntil(() => false)), limit('`tryWait`')],

  ...inPatterns('a RegExp for the key of a Map', [negatives, refutations], () => like({ tags: new Map([[/^u/, true]]) }), /key of a Map/),
  ['text for bytes', refutations, (wait) => wait(mailboxOf(Buffer.from('fatal')), /fatal/), /Text never equals bytes/],
  ['text for bytes', negatives, (wait) => wait(() => Buffer.from('fatal'), 'fatal'), /Text never equals bytes/],

  // Time
  ['notBefore where nothing can be early', { ...negatives, toConsistently: values.toConsistently }, (wait) => wait(() => job, 1, { notBefore: 5 }), /"notBefore" does not apply/],
  ['notBefore where nothing can be early', waitingRefutations, (wait) => wait(mailboxOf(job), 1, { notBefore: 5 }), /"notBefore" does not apply/],
  ['notBefore where nothing can be early', { assertConsistently: api.assertConsistently, 'not.toEventuallyHaveBeenCalled': spies['not.toEventuallyHaveBeenCalled'] }, (wait) => wait(mocks.fn(() => 1), { notBefore: 5 }), /"notBefore" does not apply/],
  ['notBefore beyond the timeout', { waitUntil: api.waitUntil, ...actions, ...chains }, (wait) => wait(() => 'done', { notBefore: '1s' }), /must fit within "timeout"/],
  ['notBefore after the message has come', { assertReceive: api.assertReceive, assertReceiveAll: receives.assertReceiveAll, toReceive: receives.toReceive }, (wait) => wait(mailboxOf(1), 1, { notBefore: 5 }), /before 5ms, but did after 0ms/],
  ['exact on a single receive', { assertReceive: api.assertReceive, toReceive: receives.toReceive, ...waitingRefutations }, (wait) => wait(mailboxOf(1), 1, { exact: true }), /Option "exact" does not apply/],
  ['a duration without exact', { assertReceiveAll: receives.assertReceiveAll }, (wait) => wait(mailboxOf(1), 1, { duration: 5 }), /without \{ exact: true \}/],

  // A service that is down
  ['a probe that fails its own check', { ...notValues, ...notAlways }, (wait) => wait(() => assert.equal(503, 200), 'failed', { retryOn: 'any' }), /its own assertion/],
  ['a refused connection', probes, (wait) => wait(refused, undefined), /ECONNREFUSED/],
  ['the same when it is configured to be retried', { ...probes, ...notBlocks }, (wait) => (configure({ retryOn: 'ECONNREFUSED' }), wait(refused, undefined)), /ECONNREFUSED|truthy result/],
  ['a service that hangs', { ...probes, ...notBlocks }, (wait) => wait(never, undefined), /was still running/],
  ['a service that hangs near the end', { ...notValues, toConsistently: values.toConsistently }, (wait, name) => wait(() => (clock.elapsed < 90 ? 1 : never()), name === 'toConsistently' ? 1 : 2), /could not watch/],
  ['a source that has failed', { ...receives, ...refutations }, (wait) => { const mailbox = api.createMailbox(); mailbox.pipe({ subscribe: ({ error }) => error(new Error('gone')) }); return wait(mailbox, 1); }, /gone/],
  ['a crash in the pattern', { ...values, ...negatives }, (wait) => wait(() => job, throwing(new RangeError('crashed'))), /crashed/],
  ['a worker that never runs', refutations, (wait) => wait(api.createMailbox(), 1), limit('never ran')],
];

const undo = [];
const configure = (defaults) => void undo.push(api.configure(defaults));
afterEach(() => undo.splice(0).forEach((it) => it()));

const LIMITS = ['README.md', 'docs/limits.md'].map((page) => readFileSync(page, 'utf8')).join();

for (const [slip, waits, write, outcome] of TABLE) {
  test.each(Object.keys(waits))(`${slip}: %s`, async (name) => {
    configure({ timeout: 100 });
    const wait = (async () => write(waits[name], name))();
    if (!outcome.limit) return void expect(await reportOf(wait)).toMatch(outcome);
    await wait;
    expect(LIMITS).toContain(outcome.limit);
  });
}

test('the table has every public wait and matcher', () => {
  const others = ['configure', 'createMailbox', 'createNotifier', 'like', 'WaitTimeoutError'];
  const inTable = TABLE.flatMap(([, waits]) => Object.keys(waits));
  const names = [...Object.keys(api), ...Object.keys(matchers)];
  expect(names.filter((name) => !others.includes(name) && !inTable.includes(name))).toEqual([]);
});
