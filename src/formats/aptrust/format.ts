import type { Format } from '../format.js';

export const aptrustFormats: readonly Format[] = [];
