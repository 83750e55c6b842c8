/** The parameters that routes share, and the one way to declare a route of the API. */
import type { RouteShorthandOptions } from 'fastify';
import { FORMATS, WRITABLE_FORMATS } from '../../formats/table.js';
import { FILTERS } from '../../service/events/filters.js';
import { DEFAULT_LIMIT, MAX_LIMIT } from '../../service/paging.js';
import type { Access } from '../fastify-types.js';
import { boolean, integer, listOf, named, text } from './schemas.js';

type Parameters = Readonly<Record<string, object>>;

export const about = (schema: object, description: string) => ({ ...schema, description });

export const FILTER_PARAMETERS: Parameters = Object.fromEntries(
  Object.values(FILTERS).map((filter) => [filter.name, about(listOf(text), filter.about)]),
);

export const PAGE_PARAMETERS: Parameters = {
  limit: about({ ...integer, minimum: 1, maximum: MAX_LIMIT }, `by default ${DEFAULT_LIMIT}`),
  cursor: about(text, 'the "next" of the page before'),
};

export const FORMAT_PARAMETER: Parameters = {
  format: about(
    { ...text, enum: WRITABLE_FORMATS.map(({ name }) => name) },
    'by default as the Accept header says',
  ),
};

export const REASON_PARAMETER: Parameters = { reason: about(text, 'why; kept in the log') };

export const flag = (description: string) => about(boolean, description);

/** A body of one shape in JSON, or of any format that Annals reads. */
export function anyFormat(json: object): object {
  const others = FORMATS.map(({ mediaType }): [string, object] => [mediaType, { schema: text }]);
  return { content: { ...Object.fromEntries(others), 'application/json': { schema: json } } };
}

interface Operation {
  readonly access: Access;
  readonly tag: string;
  readonly summary: string;
  /** Besides `collection`. Any other is refused. */
  readonly parameters?: Parameters;
  readonly body?: object;
  /** Whether it honours `If-Match`. */
  readonly conditional?: boolean;
  /** By status, each with a description. */
  readonly answers: Readonly<Record<number, object>>;
}

const REFUSAL = {
  description: 'The cause, with every problem',
  content: { 'application/problem+json': { schema: named('ProblemDetails') } },
};

const IF_MATCH = {
  type: 'object',
  properties: {
    'If-Match': about(text, 'the ETag that a GET gave, a list of them, or *; any other version gets 412'),
  },
};

const PRECONDITION_FAILED = {
  ...REFUSAL,
  description: 'It is not the version that If-Match names. Nothing was changed',
};

/** The answer to a GET of one record. */
export function currentVersion(schema: object): object {
  const headers = { ETag: about(text, 'names this version, for If-Match') };
  return { ...about(schema, 'Its current version'), headers };
}

export function operation({
  access,
  tag,
  summary,
  parameters,
  body,
  conditional,
  answers,
}: Operation): RouteShorthandOptions {
  const properties = { ...parameters, collection: about(text, 'by default "default"') };
  return {
    schema: { querystring: { type: 'object', properties, additionalProperties: false } },
    config: {
      access,
      described: {
        tags: [tag],
        summary,
        ...(body && { body }),
        ...(conditional && { headers: IF_MATCH }),
        response: { ...answers, ...(conditional && { 412: PRECONDITION_FAILED }), '4xx': REFUSAL },
      },
    },
  };
}
