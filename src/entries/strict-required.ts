import './jest-required.js';
import { turnOnStrict } from '../options/layers.js';

// This is the `require` form of the strict entry.

turnOnStrict();
