import type { Format } from '../format.js';

export const archivematicaFormats: readonly Format[] = [];
