export default {
  test: { setupFiles: ['expect-eventually/setup'], globals: true, testTimeout: 30_000 },
};
