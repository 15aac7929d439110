export default {
  roots: ['<rootDir>/test'],
  testMatch: ['<rootDir>/test/*.test.{ts,tsx}'],
  setupFilesAfterEnv: ['<rootDir>/src/runners/jest-entry.ts'],
  testTimeout: 30_000,
  transform: { '\\.tsx?$': '<rootDir>/scripts/jest-transform.cjs' },
  moduleNameMapper: {
    '^expect-eventually$': '<rootDir>/src/index.ts',
    '^expect-eventually/http$': '<rootDir>/src/http/index.ts',
    '^(\\.{1,2}/.*)\\.js$': ['$1.ts', '$1.js'],
  },
};
