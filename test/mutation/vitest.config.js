import { BaseSequencer } from 'vitest/node';
import base from '../../vitest.config.js';

// Stryker runs these for each of its thousands of mutants and stops at the first failure, so the quickest go first.
const folders = [
  'engine',
  'mailbox',
  'options',
  'patterns',
  'scope',
  'report',
  'waits',
  'matchers',
  'page',
  'fake-time',
];
const files = folders.map((name) => `test/${name}/*.test.ts`);

class InOrder extends BaseSequencer {
  sort(specs) {
    return folders.flatMap((name) => specs.filter(({ moduleId }) => moduleId.includes(`/test/${name}/`)));
  }
}

// A property test could pass the short timeout on a busy machine, which would count as a kill.
const exclude = ['**/properties.test.ts'];

export default {
  test: { ...base.test, include: files, exclude, isolate: false, testTimeout: 3000, sequence: { sequencer: InOrder } },
};
