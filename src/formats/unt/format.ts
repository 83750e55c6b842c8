import type { Format } from '../format.js';

export const untFormats: readonly Format[] = [];
