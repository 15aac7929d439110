import '../runners/ambient.js';

export { matchers, type WaitMatchers } from '../../matchers/index.js';
