import { fileURLToPath } from 'node:url';

const source = (path) => fileURLToPath(new URL(path, import.meta.url));

export default {
  test: {
    include: ['test/**/*.test.{ts,tsx}'],
    setupFiles: ['./setup.ts'],
    globals: true,
    testTimeout: 30_000,
    maxWorkers: '100%',
    alias: [
      { find: /^expect-eventually$/, replacement: source('src/index.ts') },
      { find: /^expect-eventually\/(.+)$/, replacement: `${source('src/entries')}/$1.ts` },
    ],
  },
};
