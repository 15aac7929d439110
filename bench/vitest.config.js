export default {
  test: {
    include: ['bench/*.measure.js'],
    environment: 'jsdom',
    setupFiles: ['expect-eventually/setup'],
    testTimeout: 300_000,
    // Loaded by Node, as it is when it is installed.
    server: { deps: { external: [/\/dist\//] } },
  },
};
