import { like, waitForValue } from 'expect-eventually';
import { reportOf } from '../helpers/runner.js';
import { changing, clock, useVirtualClock } from '../helpers/virtual-clock.js';

useVirtualClock();

const reportOn = (value, pattern) => reportOf(waitForValue(() => value, pattern, { timeout: 0 }));
const DIFF = /- Expected[^]*\+ Received/;
const PAIR = /Expected: .*\n\s*Received: /;
const CUT = 'Only a part of these values is compared here';
const count = (length) => Array.from({ length }, (_, i) => i);

test.each(
  Object.entries({
    'two short texts': ['a'.repeat(100), 'b'.repeat(100), PAIR],
    'two long texts': ['a'.repeat(101), 'b'.repeat(100), DIFF],
    'texts with several lines': ['a\nb', 'a\nc', DIFF],
    'a text with several lines and a number': ['a\nb', 5, PAIR],
    'bytes of text with several lines': [Buffer.from('a\nb'), Buffer.from('a\nc'), DIFF],
    'a function and an object': [function save() {}, { a: 1 }, PAIR],
    'an error and an object': [new Error('gone'), { a: 1 }, PAIR],
  }),
)('shows a diff only where it helps: %s', async (_, [value, pattern, form]) => {
  expect(await reportOn(value, pattern)).toMatch(form);
});

test('bytes with the same text show that their kinds differ', async () => {
  const bytes = Buffer.from('hello');
  expect(await reportOn(Uint8Array.from(bytes).buffer, bytes)).toMatch(/Expected: Buffer.*\s+Received: ArrayBuffer/);
});

test('a diff leaves out the lines that are far from a difference', async () => {
  const report = await reportOn([...count(40), 'a'], [...count(40), 'b']);
  expect([/^ +39,$/m.test(report), /^ +20,$/m.test(report), report.includes(CUT)]).toEqual([true, false, false]);
});

test.each(
  Object.entries({
    'a huge value': [count(5000), ['a']],
    'a huge pattern': [['a'], count(5000)],
    'a very long text': ['a\n'.repeat(10_000), 'b'],
  }),
)('a diff says that it has only a part of %s', async (_, [value, pattern]) => {
  expect(await reportOn(value, pattern)).toContain(CUT);
});

test('a matcher that matched is no difference in a list of 500 items', async () => {
  const pattern = [expect.any(Number), ...count(499).slice(1), 'last'];
  expect(await reportOn(count(500), pattern)).not.toMatch(/^ *- +Any<Number>/m);
});

test('a list is not compared item by item with a text', async () => {
  expect(await reportOn('ab', ['a', 'c'])).toMatch(/Expected: \["a", "c"\]\s+Received: "ab"/);
});

test('a difference is shown however deep it lies', async () => {
  const nest = (leaf) => count(14).reduce((inner) => ({ inner }), leaf);
  expect(await reportOn(nest('found'), nest('wanted'))).toMatch(/- +"inner": "wanted",\s+\+ +"inner": "found"/);
});

test('the history shows a list that is tested by arrayContaining whole', async () => {
  const probe = changing({ 0: { list: [1, 3] }, 10: { list: [1, 4] } });
  const report = await reportOf(waitForValue(probe, like({ list: expect.arrayContaining([2, 5]) }), { timeout: 50 }));
  expect(report).toContain('list: [1, 3]');
});

test('a failure says so if the value has come to match since the last attempt', async () => {
  const job = { state: 'queued' };
  const probe = ({ attempt }) => (attempt === 1 ? job : clock.sleep(10_000));
  clock.after(20, () => (job.state = 'done'));
  expect(await reportOf(waitForValue(probe, { state: 'done' }, { timeout: 50 }))).toContain('It matches now');
});
