import { setUp } from './src/entries/set-up.js';

await setUp();
