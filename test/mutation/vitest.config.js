import { BaseSequencer } from 'vitest/node';
import base from '../../vitest.config.js';

// Stryker runs these for each of some 2,500 mutants and stops at the first failure, so the quickest go first.
const files = [
  'engine',
  'mailbox',
  'options',
  'patterns',
  'spies',
  'test-scope',
  'retry-rule',
  'report',
  'waits',
  'matchers',
  'expect-eventually',
  'clock',
  'fake-timers',
  'mailbox-sources',
].map((name) => `test/${name}.test.ts`);

class InOrder extends BaseSequencer {
  sort(specs) {
    return files.flatMap((file) => specs.filter(({ moduleId }) => moduleId.endsWith(file)));
  }
}

export default {
  test: { ...base.test, include: files, isolate: false, testTimeout: 3000, sequence: { sequencer: InOrder } },
};
