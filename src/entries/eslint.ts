import plugin from '../eslint/plugin.js';

export const { meta, rules, configs, assertFunctionNames, asyncMatchers } = plugin;
export default plugin;
