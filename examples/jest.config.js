export default {
  setupFilesAfterEnv: ['expect-eventually/setup'],
  testTimeout: 30_000,
  // msw and nock both leave an interceptor on Node's own globals, which Jest would warn of.
  testEnvironmentOptions: { globalsCleanup: 'off' },
  transform: {
    '\\.(ts|m?js)$': '<rootDir>/../scripts/jest-transform.cjs',
    '@electric-sql/.*\\.cjs$': '<rootDir>/import-as-require.cjs',
  },
  // msw depends on packages that ship only as ES modules, and PGlite needs its transform.
  transformIgnorePatterns: ['(?<!/pglite)/dist/', '/node_modules/(?!until-async|rettime|@open-draft|@electric-sql)'],
};
