export { Reporter as default } from '../runners/reporter.js';
