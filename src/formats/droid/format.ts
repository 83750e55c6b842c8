import type { Format } from '../format.js';

export const droidFormats: readonly Format[] = [];
