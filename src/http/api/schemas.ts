/** The shapes of bodies, for the OpenAPI description only: the readers check input, and name every problem. */

export const string = { type: 'string' };
export const integer = { type: 'integer' };
export const boolean = { type: 'boolean' };
export const arrayOf = (items: object) => ({ type: 'array', items });
export const shape = (properties: Readonly<Record<string, object>>) => ({ type: 'object', properties });
export const schemaRef = (name: string) => ({ $ref: `${name}#` });

const identifier = shape({ type: string, value: string });
const links = arrayOf(shape({ type: string, value: string, roles: arrayOf(string) }));
const notes = arrayOf(shape({ text: string, extensions: arrayOf({ ...string, description: 'XML' }) }));
const stored = {
  id: { ...string, format: 'uuid', readOnly: true },
  sequence: { ...integer, readOnly: true },
  recorded: { ...string, format: 'date-time', readOnly: true },
};
const shortForm = { ...string, writeOnly: true, description: 'A short form for one such member.' };
const totals = arrayOf(shape({ value: { type: ['string', 'null'] }, label: string, count: integer }));
const acknowledgements = arrayOf(shape({ ...stored, status: { enum: ['stored', 'duplicate', 'redacted'] } }));

export const problems = arrayOf(schemaRef('Problem'));
export const next = {
  type: ['string', 'null'],
  description: 'The cursor of the next page; null on the last.',
};

export const SCHEMAS = {
  Event: {
    ...shape({
      kind: { enum: ['event'] },
      identifier,
      type: string,
      dateTime: { ...string, description: 'One moment, a range a/b, or the end.' },
      startDateTime: string,
      timezone: { ...string, description: 'The zone of its times that have none.' },
      details: notes,
      outcomes: arrayOf(shape({ value: string, details: notes })),
      agents: links,
      objects: links,
      package: string,
      outcome: shortForm,
      detail: shortForm,
      agent: shortForm,
      object: shortForm,
      ...stored,
      normalized: {
        ...shape({
          type: string,
          outcome: { enum: ['success', 'warning', 'failure'] },
          start: string,
          end: string,
        }),
        readOnly: true,
      },
    }),
    examples: [{ type: 'fixity check', outcome: 'success', object: 'ark:/99999/x1', agent: 'nightly-audit' }],
  },
  Agent: {
    ...shape({
      kind: { enum: ['agent'] },
      identifiers: arrayOf(identifier),
      names: arrayOf(string),
      type: string,
      version: string,
      notes: arrayOf(string),
      extensions: arrayOf(string),
      package: string,
      ...stored,
    }),
    examples: [{ identifiers: [{ type: 'local', value: 'clamav' }], names: ['ClamAV'], type: 'software' }],
  },
  Object: shape({
    kind: { enum: ['object'] },
    identifiers: arrayOf(identifier),
    category: string,
    name: string,
    size: integer,
    formats: arrayOf(shape({ name: string, version: string, registry: string, key: string })),
    digests: arrayOf(shape({ algorithm: string, value: string })),
    package: string,
    ...stored,
  }),
  Problem: shape({
    severity: { enum: ['error', 'warning'] },
    code: string,
    message: string,
    file: string,
    line: integer,
    event: string,
    field: string,
  }),
  ProblemDetails: shape({
    type: string,
    title: string,
    status: integer,
    detail: string,
    code: string,
    kind: string,
    problems,
  }),
  Receipt: shape({ events: acknowledgements, agents: acknowledgements, objects: acknowledgements, problems }),
  Stats: shape({
    count: integer,
    types: totals,
    outcomes: totals,
    agents: totals,
    months: arrayOf(
      shape({ month: string, count: integer, success: integer, warning: integer, failure: integer }),
    ),
  }),
};
