export default {
  roots: ['<rootDir>/test'],
  testMatch: ['<rootDir>/test/**/*.test.{ts,tsx}'],
  setupFilesAfterEnv: ['<rootDir>/src/entries/jest.ts'],
  testTimeout: 30_000,
  maxWorkers: '100%',
  transform: { '\\.tsx?$': '<rootDir>/scripts/jest-transform.cjs' },
  moduleNameMapper: {
    '^expect-eventually$': '<rootDir>/src/index.ts',
    '^expect-eventually/(.+)$': '<rootDir>/src/entries/$1.ts',
    '^(\\.{1,2}/.*)\\.js$': ['$1.ts', '$1.js'],
  },
};
