import { awaitWaits } from './await-waits.js';
import { INSTANT_CHECKS, WAITING_MATCHERS, WAITS } from './names.js';
import { noSleep } from './no-sleep.js';
import type { LintConfig, LintPlugin, LintRule } from './types.js';

const recommended: LintConfig = {
  name: 'expect-eventually/recommended',
  plugins: {},
  rules: { 'expect-eventually/await-waits': 'error', 'expect-eventually/no-sleep': 'warn' },
};

/**
 * The ESLint plugin, which finds sleeps before assertions and waits that lack their `await`.
 *
 * @example
 * export default [expectEventually.configs.recommended];
 */
const plugin: LintPlugin = {
  // The build puts in the version of package.json. ESLint drops its cache when the version changes.
  meta: { name: 'expect-eventually', version: '__VERSION__', namespace: 'expect-eventually' },
  rules: { 'await-waits': awaitWaits as LintRule, 'no-sleep': noSleep as LintRule },
  configs: { recommended },
  // A list that is given to either rule replaces the rule's own, so each list starts with the defaults.
  assertFunctionNames: ['expect', 'assert', 'expectEventually', ...WAITS, ...INSTANT_CHECKS, '*stub.verify'],
  asyncMatchers: ['toResolve', 'toReject', ...WAITING_MATCHERS],
};

// ESLint refuses two objects under one name, and a project may also list the plugin itself.
recommended.plugins['expect-eventually'] = plugin;

export default plugin;
