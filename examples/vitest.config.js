export default {
  // The package is in the folder above, and not in node_modules. Vite must be allowed to serve it to a jsdom test.
  server: { fs: { allow: ['..'] } },
  test: { setupFiles: ['expect-eventually/setup'], globals: true, testTimeout: 30_000 },
};
