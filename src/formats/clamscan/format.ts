import type { Format } from '../format.js';

export const clamscanFormats: readonly Format[] = [];
