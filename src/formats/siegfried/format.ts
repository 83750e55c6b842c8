import type { Format } from '../format.js';

export const siegfriedFormats: readonly Format[] = [];
