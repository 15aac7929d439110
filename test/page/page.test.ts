import { assertEventually, configure, createNotifier, waitUntil } from 'expect-eventually';
import sinon from 'sinon';
import { runner } from '../../src/scope/runner.js';
import { rejectionOf, reportOf, throwing } from '../helpers/runner.js';
import { clock, useVirtualClock } from '../helpers/virtual-clock.js';

// The engine's side of a page, played by hand. test/outside has the same with React.
useVirtualClock();

/** As a framework does, it shows a new state only at the end of an `act`, and tells observers in a microtask. */
class TestPage {
  state = 'loading';
  shown = 'loading';
  acts = 0;
  acting = 0;
  suspended = 0;
  attempts = 0;
  explained = [];
  observers = new Set();

  show(text) {
    this.shown = this.state = text;
    for (const observer of this.observers) {
      observer.hasChanges = true;
      void Promise.resolve().then(() => observer.hasChanges && ((observer.hasChanges = false), observer.onChange()));
    }
  }

  async act(action) {
    this.acts++;
    this.acting++;
    await action();
    this.acting--;
    if (this.shown !== this.state) this.show(this.state);
  }

  watch(onChange) {
    const observer = { onChange, hasChanges: false };
    this.observers.add(observer);
    return { forgetChanges: () => (observer.hasChanges = false), stop: () => this.observers.delete(observer) };
  }

  suspend = () => (this.suspended++, () => this.suspended--);
  beginAttempt = () => (this.attempts++, () => this.attempts--);
  explain = (error) => this.explained.push(error);
  isMissing = ({ message }) => message === 'no container';
  print = () => `<p>${this.shown}</p>`;
  onTestStart() {}
  pendingActs() {}
  render = (action) => void action();
  settle = () => clock.sleep(1);
}

let page;
const isDone = () => page.shown === 'done';
const leftOpen = () => [page.suspended, page.attempts, page.observers.size, page.acting];

beforeEach(() => {
  page = new TestPage();
  runner.findPage = () => page;
});
afterEach(() => void delete runner.findPage);

describe('a change of the page', () => {
  test.each([{}, { interval: 500 }])('calls for a look at once, with %j', async (options) => {
    clock.after(777, () => page.show('done'));
    expect(await waitUntil(() => isDone() && clock.elapsed, options)).toBe(777);
  });

  test('does not use up maxAttempts', async () => {
    clock.after(10, () => page.show('done'));
    expect(await waitUntil(() => isDone() && clock.elapsed, { interval: 500, maxAttempts: 2 })).toBe(500);
  });

  test('does not wake a wait that does not poll', async () => {
    clock.after(10, () => page.show('done'));
    expect(await waitUntil(() => isDone() && clock.elapsed, { wakeOn: createNotifier() })).toBe(3001);
  });

  test.each([
    ['at once', () => page.show('again')],
    ['between its awaits', () => clock.sleep(0).then(() => (page.show('again'), clock.sleep(0)))],
  ])('that the probe makes %s does not wake it', async (_, probe) => {
    expect((await rejectionOf(waitUntil(probe, { interval: 1000 }))).attempts).toBe(4);
  });

  test('that another probe makes does', async () => {
    const other = waitUntil(({ attempt }) => attempt === 2 && (page.show('done'), clock.sleep(5).then(() => true)), {
      interval: 30,
    });
    expect(await waitUntil(() => isDone() && clock.elapsed, { interval: 500 })).toBe(30);
    await other;
  });
});

describe('a wait', () => {
  test('ends when the page has settled, and makes it render nothing more', async () => {
    page.state = 'done';
    await waitUntil(() => true);
    expect([clock.elapsed, page.shown, leftOpen()]).toEqual([1, 'loading', [0, 0, 0, 0]]);
  });

  test('has a page that renders on demand do so before each attempt', async () => {
    page.render = (action) => (action(), (page.shown = page.state));
    clock.after(20, () => (page.state = 'done'));
    expect(await waitUntil(() => isDone() && clock.elapsed, { interval: 30 })).toBe(30);
  });

  test('makes queries cheap during its attempts only, and suspends the page once', async () => {
    const seen = [];
    clock.after(50, () => seen.push([page.attempts, page.suspended]));
    await waitUntil(({ attempt }) => (seen.push([page.attempts, page.suspended]), attempt === 2), { interval: 100 });
    expect(seen).toEqual([
      [1, 1],
      [0, 1],
      [1, 1],
    ]);
  });

  test('lets go of the page when its attempt hangs', async () => {
    await rejectionOf(waitUntil(() => new Promise(() => {})));
    expect(leftOpen()).toEqual([0, 0, 0, 0]);
  });

  test('retries what the page says is missing, and has the page explain the last such error', async () => {
    const errors = [];
    const block = () => throwing(errors[errors.push(new Error('no container')) - 1])();
    await rejectionOf(assertEventually(block, { maxAttempts: 3 }));
    expect(errors.map((error) => page.explained.includes(error))).toEqual([false, false, true]);
  });

  test('has it explain an error that is not retried', async () => {
    const error = new Error('crashed');
    await rejectionOf(assertEventually(throwing(error)));
    expect(page.explained).toEqual([error]);
  });
});

describe('under fake timers', () => {
  let fake;
  beforeEach(
    () => void (fake = sinon.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date', 'queueMicrotask'] })),
  );
  afterEach(() => void fake.restore());

  test('a timer runs inside act, and its state is seen before the next one, whatever the interval', async () => {
    let wasActing;
    setTimeout(() => ((wasActing = page.acting > 0), (page.state = 'done')), 10);
    setTimeout(() => (page.state = 'gone'), 11);
    await waitUntil(isDone, { interval: 500 });
    expect([wasActing, Date.now()]).toEqual([true, 10]);
  });

  test('a faked microtask that a timer queued runs in the same act', async () => {
    const acts = [];
    const note = () => acts.push(page.acts);
    setTimeout(() => (note(), void Promise.resolve().then(() => queueMicrotask(note))), 10);
    await waitUntil(() => acts.length === 2);
    expect(acts[1]).toBe(acts[0]);
  });

  test('what the test did is rendered and looked at before the clock jumps', async () => {
    setTimeout(() => (page.state = 'gone'), 10);
    page.state = 'done';
    await waitUntil(isDone);
    expect(Date.now()).toBe(0);
  });

  test('a configured interval costs no real time while no timer is due, and an own one does', async () => {
    const undo = configure({ interval: 50 });
    const third = (options) => waitUntil(({ attempt }) => attempt === 3 && [clock.elapsed], options);
    expect(await third().finally(undo)).toEqual([1]);
    const start = clock.elapsed;
    expect(await third({ interval: 50 })).toEqual([start + 100]);
  });

  test('a change in real time is seen with no timer due', async () => {
    clock.after(77, () => page.show('done'));
    expect(await waitUntil(() => isDone() && clock.elapsed, { interval: 500 })).toBe(77);
  });

  test.each([
    ['jump', 'done'],
    ['hold', 'loading'],
  ])('with %s, a timer with no delay leaves the page %s when a wait ends', async (fakeTimers, shown) => {
    setTimeout(() => (page.state = 'done'));
    setTimeout(() => (page.state = 'gone'), 1);
    await waitUntil(() => true, { fakeTimers });
    expect(page.shown).toBe(shown);
  });

  test('but not if the clock has been put away meanwhile', async () => {
    const { act } = page;
    page.act = (action) => clock.sleep(1).then(() => act.call(page, action));
    setTimeout(() => (page.state = 'done'));
    const wait = waitUntil(() => true);
    fake.restore();
    await wait;
    expect(page.shown).toBe('loading');
  });

  test('a timer that was queued for act stays pending if its wait ends meanwhile', async () => {
    const { act } = page;
    const abort = new AbortController();
    page.act = (action) => (page.acts === 1 && abort.abort(), act.call(page, action));
    setTimeout(() => (page.state = 'done'), 10);
    await rejectionOf(waitUntil(isDone, { signal: abort.signal }));
    expect([page.shown, Date.now()]).toEqual(['loading', 0]);
  });
});

test('a timeout shows the page, unless a query has shown it', async () => {
  const missed = Object.assign(new Error('Unable to find'), { name: 'TestingLibraryElementError' });
  expect(await reportOf(waitUntil(() => false))).toContain('The page:\n  <p>loading</p>');
  expect(await reportOf(waitUntil(throwing(missed)))).not.toContain('The page:');
});
