import type { Format } from '../format.js';

export const xmlFormats: readonly Format[] = [];
