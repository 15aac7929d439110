import { turnOnStrict } from '../options/layers.js';
import { setUp } from './set-up.js';

turnOnStrict();
await setUp('strict');
