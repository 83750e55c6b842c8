/** As in package.json, which this folder may not read. A test holds the two together. */
export const VERSION = '0.1.0';

/** The collection that every store has. */
export const DEFAULT_COLLECTION = 'default';

/** Where the store is, unless another is named. */
export const DEFAULT_LOCATION = 'annals-data/annals.db';
