import type { Format } from '../format.js';

export const csvFormats: readonly Format[] = [];
