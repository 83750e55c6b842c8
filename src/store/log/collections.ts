import { failure, quote } from '../../premis/problem.js';
import { CROSSWALK_VERSION, crosswalkWith, type Crosswalk } from '../../premis/terms/crosswalk.js';
import { canonicalJson } from '../../proof/canonical.js';
import type { Frontier } from '../../proof/tree.js';
import type { Session } from '../engines/engine.js';
import { allOf, raw, sql } from '../engines/sql.js';
import { newerFormat, STORE_FORMAT } from '../format.js';
import { COLLECTIONS } from '../schema.js';
import type { IndexedMeanings, Settings } from './entry.js';

export const DEFAULT_SETTINGS: Settings = { profile: 'premis', timezone: 'UTC' };

/** The meanings that an index was built with. Queries and new entries use these until the next reindex. */
export interface IndexBasis {
  readonly version: number;
  readonly meanings: IndexedMeanings;
}

/** A collection as one transaction sees it. */
export interface Collection {
  readonly number: number;
  readonly name: string;
  readonly settings: Settings;
  readonly indexedWith: IndexBasis;
  readonly crosswalk: Crosswalk;
  readonly tree: Frontier;
}

interface Row {
  collection: number;
  name: string;
  settings: string;
  indexed_with: string;
  size: number;
  frontier: Uint8Array;
}

export function basisOf(settings: Settings): IndexBasis {
  return { version: CROSSWALK_VERSION, meanings: settings.meanings ?? {} };
}

export function needsReindex({ settings, indexedWith }: Collection): boolean {
  return canonicalJson(basisOf(settings)) !== canonicalJson(indexedWith);
}

function collectionOf(row: Row): Collection {
  const indexedWith = JSON.parse(row.indexed_with) as IndexBasis;
  const hashes = Array.from({ length: row.frontier.length / 32 }, (_, at) =>
    row.frontier.subarray(at * 32, at * 32 + 32),
  );
  return {
    number: row.collection,
    name: row.name,
    settings: JSON.parse(row.settings) as Settings,
    indexedWith,
    crosswalk: crosswalkWith(indexedWith.meanings),
    tree: { size: row.size, hashes },
  };
}

export function isCollectionName(name: string): boolean {
  return /^[A-Za-z\d][\w.-]{0,63}$/.test(name);
}

export async function findCollection(session: Session, name: string): Promise<Collection | undefined> {
  if (!isCollectionName(name)) return undefined;
  const [row] = await session.all<Row & { format: string }>(sql`
    SELECT c.*, (SELECT value FROM annals_store WHERE name = 'format') AS format FROM collections c WHERE c.name = ${name}`);
  // A later version may have migrated the store since it was opened, and this one would write its indexes wrongly.
  if (row && Number(row.format) > STORE_FORMAT)
    throw failure('unavailable', 'newer-store', newerFormat(row.format));
  return row && collectionOf(row);
}

export function unknownCollection(name: string): Error {
  const message = `There is no collection ${quote(name)}. "annals collection create" makes one.`;
  return failure('not-found', 'unknown-collection', message, { field: 'collection' });
}

export async function readCollection(session: Session, name: string): Promise<Collection> {
  const collection = await findCollection(session, name);
  if (collection) return collection;
  throw unknownCollection(name);
}

export interface CollectionRange {
  /** A collection's number. They count from 1, without gaps. */
  readonly after?: number;
  readonly limit?: number;
  /** Leaves out the private ones but these. The caller must still check `settings.public`. */
  readonly publicOr?: readonly string[];
}

export async function listCollections(
  session: Session,
  { after, limit = Number.MAX_SAFE_INTEGER, publicOr }: CollectionRange = {},
): Promise<Collection[]> {
  const wanted = allOf([
    after === undefined ? raw('1 = 1') : sql`collection > ${after}`,
    publicOr &&
      sql`(settings LIKE ${'%"public":true%'} OR ${session.dialect.oneOf('name', 'text', publicOr)})`,
  ]);
  const rows = await session.all<Row>(
    sql`SELECT * FROM collections WHERE ${wanted} ORDER BY collection LIMIT ${limit}`,
  );
  return rows.map(collectionOf);
}

/** An empty log with the default settings. */
export async function insertCollection(session: Session, number: number, name: string): Promise<void> {
  const [settings, basis] = [canonicalJson(DEFAULT_SETTINGS), canonicalJson(basisOf(DEFAULT_SETTINGS))];
  await session.insert(COLLECTIONS, [[number, name, settings, basis, 0, new Uint8Array()]]);
}

export async function saveTree(session: Session, number: number, { size, hashes }: Frontier): Promise<void> {
  await session.run(
    sql`UPDATE collections SET size = ${size}, frontier = ${Buffer.concat(hashes)} WHERE collection = ${number}`,
  );
}

export async function saveBasis(session: Session, number: number, basis: IndexBasis): Promise<void> {
  await session.run(
    sql`UPDATE collections SET indexed_with = ${canonicalJson(basis)} WHERE collection = ${number}`,
  );
}

/** One collection on one snapshot. */
export interface View {
  readonly session: Session;
  readonly collection: Collection;
}

/** A collection without records needs no reindex to take on the meanings of new settings. */
export async function indexWithIfEmpty(
  { session, collection: { number } }: View,
  settings: Settings,
): Promise<void> {
  const records = await session.all(sql`SELECT 1 FROM records WHERE collection = ${number} LIMIT 1`);
  if (records.length === 0) await saveBasis(session, number, basisOf(settings));
}
