// Lets Jest run this repository's TypeScript. Types are checked elsewhere.
const { transformSync } = require('esbuild');

module.exports = {
  process(source, path) {
    const loader = path.endsWith('x') ? 'tsx' : 'ts';
    const options = { loader, format: 'cjs', target: 'node20', jsx: 'automatic', sourcemap: true, sourcefile: path };
    const { code, map } = transformSync(source, options);
    return { code, map };
  },
};
