import type { Format } from '../format.js';

export const jhoveFormats: readonly Format[] = [];
