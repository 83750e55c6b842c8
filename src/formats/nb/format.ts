import type { Format } from '../format.js';

export const nbFormats: readonly Format[] = [];
