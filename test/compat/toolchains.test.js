import assert from 'node:assert/strict';
import { test } from 'node:test';
import { pack, Project } from '../outside/project.js';
import { jest, vitest } from '../outside/runners.js';
import { checkVerdicts } from '../outside/verdicts.js';

const tarball = pack();

test('node:test with the standalone expect', () => {
  const project = Project.installed(tarball, 'expect@30');
  project.write(
    'wait.test.mjs',
    `import { mock, test } from 'node:test';
    import { expect } from 'expect';
    import { assertEventually, assertReceive, configure, expectEventually } from 'expect-eventually';
    import { matchers } from 'expect-eventually/matchers';

    expect.extend(matchers);

    test('waits', async () => {
      const spy = mock.fn();
      setTimeout(spy, 5, 'a');
      await expect(spy).toEventuallyHaveBeenCalledWith('a');
      expect(await assertReceive(spy)).toEqual(['a']);
      await assertEventually(({ attempt }) => expect(attempt).toBe(3));
      await expect(({ attempt }) => attempt).toEventually((n) => expect(n).toBe(3));
      await expect(expect(() => 1).toEventually(2, { timeout: 5 })).rejects.toThrow('timed out after 5ms');
    });

    test('expectEventually says what it needs, and works with that', async () => {
      await expect(expectEventually(() => 1).toBe(1)).rejects.toThrow('configure({ expect })');
      await expect(import('expect-eventually/setup')).rejects.toThrow('needs Jest or Vitest');
      configure({ expect });
      expect(await expectEventually(({ attempt }) => attempt).toBe(3)).toBe(3);
    });

    test('ends on time under mock timers', async (t) => {
      t.mock.timers.enable();
      await expect(assertEventually(() => false, { timeout: 5 })).rejects.toThrow('timed out');
    });`,
  );
  project.check('node', ['--test', 'wait.test.mjs']);
});

test('zone.js', () => {
  const project = Project.installed(tarball, 'zone.js', 'jest@30', 'vitest@4');
  project.write('zone.cjs', "require('zone.js/node');");
  const fixtures = ['basics', 'missing-await', 'deadline'];
  const files = ['./zone.cjs', 'expect-eventually/setup'];
  for (const order of [files, files.toReversed()]) {
    checkVerdicts(jest, project, { fixtures, config: { setupFilesAfterEnv: order } });
  }
  checkVerdicts(vitest, project, { fixtures, config: { setupFiles: files } });
});

test('Bun', () => {
  const project = Project.installed(tarball, 'bun');
  project.write(
    'wait.test.js',
    `import { expect, mock, test } from 'bun:test';
    import { assertEventually, assertReceive, configure, createMailbox, expectEventually, like, waitForValue } from 'expect-eventually';

    const failureOf = (wait) => wait.then(() => 'It passed.', ({ message }) => message);

    test('retries failed assertions', async () => {
      const spy = mock();
      setTimeout(spy, 5, 'a');
      expect(await failureOf(assertEventually(() => void expect(1).toBe(1), { timeout: 5 }))).toContain('return true');
      const passes = (block) => assertEventually(async (context) => (await block(context), true));
      await passes(() => expect(spy).toHaveBeenCalledWith('a'));
      await passes(({ attempt }) => expect(attempt).toBe(3));
      await passes(({ attempt }) => expect(attempt < 3 ? undefined : [1]).toHaveLength(1));
      await passes(({ attempt }) => expect(attempt < 3 ? undefined : { a: 1 }).toMatchObject({ a: 1 }));
      await passes(({ attempt }) => expect(attempt < 3 ? null : 2).toBeGreaterThan(1));
      await passes(({ attempt }) => expect(attempt < 3 ? undefined : 'a').toContain('a'));
      await passes(({ attempt }) => expect(attempt, 'the count').toEqual(3));
      await passes(({ attempt }) => expect(Promise.resolve(attempt)).resolves.toBe(3));
      await passes(({ attempt }) => (attempt < 3 ? undefined : {}).toString());
      expect(await failureOf(assertEventually(() => JSON.parse('{')))).not.toContain('attempts');
    });

    test('matches, receives and reports', async () => {
      configure({ expect });
      await expectEventually(({ attempt }) => attempt).toBe(3);
      const uncounted = waitForValue(() => 3, (n) => expect(n).toBe(3), { timeout: 5 });
      expect(await failureOf(uncounted)).toContain('return true');
      const mailbox = createMailbox();
      setTimeout(mailbox.send, 5, { id: 1, type: 'saved' });
      await assertReceive(mailbox, like({ id: expect.any(Number) }));
      expect(await failureOf(waitForValue(() => ({ n: 1 }), like({ n: 2 }), { timeout: 5 }))).toMatch(/timed out[^]*"n": 2/);
    });

    test('applies the asymmetric matchers of Bun', async () => {
      for (const pattern of [{ id: expect.any(Number) }, like({ id: expect.any(Number) })]) {
        await waitForValue(() => ({ id: 1 }), pattern);
        expect(await failureOf(waitForValue(() => ({ id: 'one' }), pattern, { timeout: 5 }))).toContain('timed out');
      }
    });`,
  );
  assert.match(project.check(project.path('node_modules/.bin/bun'), ['test']), /3 pass/);
});
