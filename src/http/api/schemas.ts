/** The shapes of bodies, for the OpenAPI description only: the readers check input, and name every problem. */

export const text = { type: 'string' };
export const integer = { type: 'integer' };
export const boolean = { type: 'boolean' };
export const listOf = (items: object) => ({ type: 'array', items });
export const shape = (properties: Readonly<Record<string, object>>) => ({ type: 'object', properties });
export const named = (name: string) => ({ $ref: `${name}#` });

const identifier = shape({ type: text, value: text });
const links = listOf(shape({ type: text, value: text, roles: listOf(text) }));
const notes = listOf(shape({ text, extensions: listOf({ ...text, description: 'XML' }) }));
const stored = {
  id: { ...text, format: 'uuid', readOnly: true },
  sequence: { ...integer, readOnly: true },
  recorded: { ...text, format: 'date-time', readOnly: true },
};
const shortForm = { ...text, writeOnly: true, description: 'A short form for one such member.' };
const totals = listOf(shape({ value: { type: ['string', 'null'] }, label: text, count: integer }));
const acknowledgements = listOf(shape({ ...stored, status: { enum: ['stored', 'duplicate', 'redacted'] } }));

export const problems = listOf(named('Problem'));
export const next = {
  type: ['string', 'null'],
  description: 'The cursor of the next page; null on the last.',
};

export const SCHEMAS = {
  Event: {
    ...shape({
      kind: { enum: ['event'] },
      identifier,
      type: text,
      dateTime: { ...text, description: 'One moment, a range a/b, or the end.' },
      startDateTime: text,
      timezone: { ...text, description: 'The zone of its times that have none.' },
      details: notes,
      outcomes: listOf(shape({ value: text, details: notes })),
      agents: links,
      objects: links,
      package: text,
      outcome: shortForm,
      detail: shortForm,
      agent: shortForm,
      object: shortForm,
      ...stored,
      normalized: {
        ...shape({
          type: text,
          outcome: { enum: ['success', 'warning', 'failure'] },
          start: text,
          end: text,
        }),
        readOnly: true,
      },
    }),
    examples: [{ type: 'fixity check', outcome: 'success', object: 'ark:/99999/x1', agent: 'nightly-audit' }],
  },
  Agent: {
    ...shape({
      kind: { enum: ['agent'] },
      identifiers: listOf(identifier),
      names: listOf(text),
      type: text,
      version: text,
      notes: listOf(text),
      extensions: listOf(text),
      package: text,
      ...stored,
    }),
    examples: [{ identifiers: [{ type: 'local', value: 'clamav' }], names: ['ClamAV'], type: 'software' }],
  },
  Object: shape({
    kind: { enum: ['object'] },
    identifiers: listOf(identifier),
    category: text,
    name: text,
    size: integer,
    formats: listOf(shape({ name: text, version: text, registry: text, key: text })),
    digests: listOf(shape({ algorithm: text, value: text })),
    package: text,
    ...stored,
  }),
  Problem: shape({
    severity: { enum: ['error', 'warning'] },
    code: text,
    message: text,
    file: text,
    line: integer,
    event: text,
    field: text,
  }),
  ProblemDetails: shape({
    type: text,
    title: text,
    status: integer,
    detail: text,
    code: text,
    kind: text,
    problems,
  }),
  Receipt: shape({ events: acknowledgements, agents: acknowledgements, objects: acknowledgements, problems }),
  Stats: shape({
    count: integer,
    types: totals,
    outcomes: totals,
    agents: totals,
    months: listOf(
      shape({ month: text, count: integer, success: integer, warning: integer, failure: integer }),
    ),
  }),
};
