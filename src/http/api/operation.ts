/** The parameters that routes share, and the one way to declare a route of the API. */
import type { RouteShorthandOptions } from 'fastify';
import { FORMATS, WRITABLE_FORMATS } from '../../formats/table.js';
import { FILTERS } from '../../service/events/filters.js';
import { DEFAULT_LIMIT, MAX_LIMIT } from '../../service/paging.js';
import type { Access } from '../access/permission.js';
import { arrayOf, boolean, integer, schemaRef, string } from './schemas.js';

type ParameterSchemas = Readonly<Record<string, object>>;

export const about = (schema: object, description: string) => ({ ...schema, description });

export const FILTER_PARAMETERS: ParameterSchemas = Object.fromEntries(
  Object.values(FILTERS).map((filter) => [filter.name, about(arrayOf(string), filter.about)]),
);

export const PAGE_PARAMETERS: ParameterSchemas = {
  limit: about({ ...integer, minimum: 1, maximum: MAX_LIMIT }, `by default ${DEFAULT_LIMIT}`),
  cursor: about(string, 'the "next" of the page before'),
};

export const FORMAT_PARAMETER: ParameterSchemas = {
  format: about(
    { ...string, enum: WRITABLE_FORMATS.map(({ name }) => name) },
    'by default as the Accept header says',
  ),
};

/** What the routes that amend or retract a record share. */
export const CHANGING = {
  access: 'admin',
  parameters: { reason: about(string, 'why; kept in the log') },
  conditional: true,
} as const;

export const toggle = (description: string) => about(boolean, description);

/** A body of one shape in JSON, or of any format that Annals reads. */
export function anyFormat(json: object): object {
  const others = FORMATS.map(({ mediaType }): [string, object] => [mediaType, { schema: string }]);
  return { content: { ...Object.fromEntries(others), 'application/json': { schema: json } } };
}

interface Operation {
  readonly access: Access;
  readonly tag: string;
  readonly summary: string;
  /** Besides `collection`. Any other is refused. */
  readonly parameters?: ParameterSchemas;
  readonly body?: object;
  /** Whether it honours `If-Match`. */
  readonly conditional?: boolean;
  /** By status, each with a description. */
  readonly responses: Readonly<Record<number, object>>;
}

const ERROR_RESPONSE = {
  description: 'The cause, with every problem',
  content: { 'application/problem+json': { schema: schemaRef('ProblemDetails') } },
};

const IF_MATCH = {
  type: 'object',
  properties: {
    'If-Match': about(string, 'the ETag that a GET gave, a list of them, or *; any other version gets 412'),
  },
};

const PRECONDITION_FAILED = {
  ...ERROR_RESPONSE,
  description: 'It is not the version that If-Match names. Nothing was changed',
};

/** The answer to a GET of one record. */
export function currentVersion(schema: object): object {
  const headers = { ETag: about(string, 'names this version, for If-Match') };
  return { ...about(schema, 'Its current version'), headers };
}

export function operation(declared: Operation): RouteShorthandOptions {
  const { access, tag, summary, parameters, body, conditional, responses } = declared;
  const properties = { ...parameters, collection: about(string, 'by default "default"') };
  return {
    schema: { querystring: { type: 'object', properties, additionalProperties: false } },
    config: {
      access,
      described: {
        tags: [tag],
        summary,
        ...(body && { body }),
        ...(conditional && { headers: IF_MATCH }),
        response: { ...responses, ...(conditional && { 412: PRECONDITION_FAILED }), '4xx': ERROR_RESPONSE },
      },
    },
  };
}

export function retraction(tag: string, summary: string): RouteShorthandOptions {
  return operation({ ...CHANGING, tag, summary, responses: { 204: about({ type: 'null' }, 'Retracted') } });
}
