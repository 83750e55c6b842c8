import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const ROOT = join(import.meta.dirname, '../..');

/**
 * Each size at which the code takes another path and must give the same result, with a value that a few records pass.
 * Limits that change the result on purpose, such as how many warnings are listed, do not belong here.
 */
const TINY = {
  'formats/read': { SAMPLE_SIZE: 1501 },
  'formats/csv/sheets/delimited': { SAMPLE_LENGTH: 700 },
  'formats/csv/sheets/separator': { SAMPLE_LINES: 3 },
  'formats/source': { CHUNK: 67 },
  'formats/spill/spool': { MEMORY_LIMIT: 3000, CHUNK: 251 },
  'formats/write': { PIECE_LENGTH: 100 },
  'formats/xml/write/markup': { PIECE_LENGTH: 5 },
  'formats/xml/read/packed-list': { BLOCK_LENGTH: 3 },
  'formats/rdf/read/graph': { MEMORY_LIMIT: 1500, PART_LENGTH: 200 },
  'formats/rdf/read/node-cache': { COSTLY: 0 },
  'formats/rdf/parse/jsonld': { BATCH_VALUES: 60, MOST_VALUES_INLINE: 150 },
  'formats/rdf/parse/jsonld-worker': { TRIPLES_IN_PART: 7 },
  'formats/rdf/read/reader': { TRIPLES_BETWEEN_PAUSES: 5 },
  'identify/content': { HEAD_SIZE: 96 },
  'identify/matching/matcher': { TAIL_SIZE: 2, LARGEST_READ: 100 },
  'identify/ole2': { PAGES_KEPT: 1, MARK_EVERY: 2 },
  'identify/matching/shortlist': { SAMPLE_SIZE: 8 },
  'identify/matching/window': { FEW_PLACES: 1 },
  'ingest/ingest-run': { BATCH: 3 },
  'fixity/audit': { LOOK_UP_SIZE: 2 },
  'fixity/copy-checker': { BATCH: 2 },
  'premis/terms/crosswalk': { MOST_ANSWERS: 2 },
  'proof/canonical': { LONG_LIST: 1 },
  'publish/push/feed': { PAGE_SIZE: 3 },
  'service/events/export': { PAGE: 7 },
  'store/events/stream-records': { ENTRIES_AT_ONCE: 5 },
  'store/store': { BULK: 30 },
  'store/events/event-pages': { MENTIONS_AT_ONCE: 2 },
  'store/holdings/queries/incomplete': { SUBJECTS_AT_ONCE: 3 },
  'service/scope': { MOST_COMPILED: 1 },
  'formats/spill/spill-map': { MEMORY_LIMIT: 300 },
  'service/events/import/staging': { MOST_RECORDS: 7, MOST_CHARACTERS: 2000 },
  'store/events/planner/blocks': { MOST_REMEMBERED: 0 },
  'store/events/indexes/classes': { MOST_REMEMBERED: 2 },
  'store/log/append/append-queue': { MOST_RECORDS_IN_GROUP: 2 },
  'store/log/leaves': { LONGEST_PAGE: 9, PAGE_CHARACTERS: 3000 },
  'store/events/planner/plan': { FEW: 10, MOST_MERGED_CLASSES: 2 },
  'store/engines/postgres/connection': { MOST_STATEMENTS: 5, MOST_IN_FLIGHT: 1, PLAN_ROWS: 50 },
  'store/engines/postgres/engine': { ROWS_BETWEEN_MEASURES: 200 },
  'store/engines/postgres/maintenance': { ROWS_IN_PAGE: 7 },
  'store/schema': { SPAN_SIZE: 8, BATCH_PART_SIZE: 4 },
  'store/events/planner/selection': { MOST_SUMMARIES: 2 },
  'store/engines/sqlite/connection': { MOST_STATEMENTS: 20 },
  'store/engines/sqlite/dialect': { FAR_APART: 1 },
  'store/holdings/facts/subject-records': { ENTRIES_AT_ONCE: 2 },
  'store/holdings/facts/removal': { FEW_RECORDS: 1, FIRST_PAGE: 1, LARGEST_PAGE: 3 },
  'store/holdings/facts/update': { MEMBERS_AT_ONCE: 2 },
  'store/verify/table-rows': { ROWS_IN_PAGE: 23 },
  'store/verify/word-sums': { BLOCK: 2, MOST_SUMS: 16 },
  'store/events/indexes/word-summary': { MOST_WORDS: 8 },
};

/** Copies the built product into a folder, with its thresholds made tiny. */
export function tinyBuild(folder) {
  cpSync(join(ROOT, 'dist'), join(folder, 'dist'), {
    recursive: true,
    filter: (path) => !/\.(ts|map)$/.test(path),
  });
  cpSync(join(ROOT, 'package.json'), join(folder, 'package.json'));
  for (const name of ['node_modules', 'profiles'])
    symlinkSync(join(ROOT, name), join(folder, name), 'junction');
  for (const [module, sizes] of Object.entries(TINY)) {
    const file = join(folder, 'dist', `${module}.js`);
    let code = readFileSync(file, 'utf8');
    for (const [name, size] of Object.entries(sizes)) {
      const declaration = new RegExp(`const ${name} = [^;]+;`);
      if (!declaration.test(code)) throw new Error(`src/${module}.ts has no ${name}. Correct tiny-build.ts.`);
      code = code.replace(declaration, `const ${name} = ${size};`);
    }
    writeFileSync(file, code);
  }
  return folder;
}
