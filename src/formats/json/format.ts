import type { Format } from '../format.js';

export const jsonFormats: readonly Format[] = [];
