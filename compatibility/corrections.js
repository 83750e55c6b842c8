// Every way in which today's answers may differ from the released ones, apart from added members.
// List only the correction of a wrong answer: anything else is a break, and is mended in the product.
//
// A correction has its `why`, and `changes` in the words that the check prints:
//   question  the name of one question, or a list of names
//   at        the place in the answer; `[]` stands for any index
//   was, now  the released value and today's; a RegExp must match the whole of a text
//   run       only if it holds for one run alone, such as "PostgreSQL"

const UNDO_FIRST = 'annals undo {firstBatch} --collection own --json';

export const CORRECTIONS = [
  {
    why: 'The store is in format 3, which knows its imports and its key. An older one is migrated when it is opened.',
    changes: [
      {
        question: 'annals verify --json (the first to open the store)',
        at: 'stderr',
        was: [],
        now: [
          'Migrating the store from format 2 to 3, which needs the right to write to it. Earlier versions of Annals will not open it again.',
        ],
      },
      { question: 'a new backup', at: 'returned.first.format', was: 2, now: 3 },
      { question: 'a new backup', at: 'returned.tables.annals_store[0].value', was: '2', now: '3' },
    ],
  },
  {
    why: 'Events without a UUID or URI that differed only in "extra" were taken for duplicates, and lost.',
    changes: [
      { question: 'POST /api/v1/imports?collection=own&name=shelves.csv', at: 'body.stored', was: 0, now: 1 },
      {
        question: 'POST /api/v1/imports?collection=own&name=shelves.csv',
        at: 'body.duplicates',
        was: 2,
        now: 1,
      },
      {
        question: 'annals import imports --timezone Europe/Oslo --json (again)',
        at: 'stdout.problems[4].message',
        was: 'The record {redactedRow} was redacted, and is not stored again.',
        now: 'The record {redactedRow} was redacted, and is not stored again. If it is another event, give it an identifier of its own.',
      },
    ],
  },
  {
    why: 'Undoing an import took away records that another had delivered too. An import that stores nothing new keeps its records, so it says where they were and how to undo it.',
    changes: [
      {
        question: 'annals import written --collection own (again)',
        at: 'stdout',
        was: 'Read 156 events from 12 files: 0 stored, 156 duplicates, 0 rejected.',
        now: 'Read 156 events from 12 files: 0 stored, 156 duplicates, 0 rejected. Duplicates: 156 already in the log. To take this import back: annals undo <new batch>',
      },
      { question: UNDO_FIRST, at: 'stdout.events', was: 2, now: 1 },
      { question: UNDO_FIRST, at: 'stdout.records', was: 2, now: 1 },
      {
        question: UNDO_FIRST,
        at: 'stderr',
        was: [],
        now: [
          'The log has no files for this import, as an earlier version of Annals made it or its undo was cut short. An earlier version did not note duplicates: if another of its imports had some of the same records, import those files again.',
        ],
      },
      {
        question: 'GET /api/v1/events/count?collection=own&object=shared.tif',
        at: 'body.count',
        was: 0,
        now: 1,
      },
    ],
  },
];
