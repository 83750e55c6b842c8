import { createRequire } from 'node:module';

export const { version: VERSION } = createRequire(import.meta.url)('../../package.json') as {
  version: string;
};

/** The collection that every store has. */
export const DEFAULT_COLLECTION = 'default';

/** Where the store is, unless another is named. */
export const DEFAULT_LOCATION = 'annals-data/annals.db';
