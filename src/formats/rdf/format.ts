import type { Format } from '../format.js';

export const rdfFormats: readonly Format[] = [];
