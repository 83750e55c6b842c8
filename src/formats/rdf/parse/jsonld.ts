import { quote, warning } from '../../../premis/problem.js';
import { isObject, splitJson } from '../../json/values.js';
import type { Text } from '../../text.js';
import { expandJsonLd } from './expand-jsonld.js';
import { JsonLdThread } from './jsonld-thread.js';
import { malformed } from './parsed-terms.js';
import type { Parse } from '../read/reader.js';

/** Nodes are expanded together until they hold this many JSON values. */
const BATCH_VALUES = 5000;
/** A document with more is expanded on another thread. */
const MOST_VALUES_INLINE = 2 * BATCH_VALUES;
const MOST_KEYS_NAMED = 100;
const GRAPH = ['@graph'];

/** How many JSON values this is, with all that it holds. Counting stops soon after `limit`. */
function countValues(value: unknown, limit: number): number {
  let count = 1;
  if (typeof value !== 'object' || value === null) return count;
  for (const inner of Object.values(value)) {
    if (count > limit) break;
    count += countValues(inner, limit - count);
  }
  return count;
}

/** The context of each object that has a `@graph`. It may stand after the graph, and so need a pass of its own. */
async function graphContexts(text: Text): Promise<unknown[]> {
  const contexts = [];
  for await (const { role, value } of splitJson(text.open(), GRAPH)) {
    if (role === 'envelope') contexts.push(isObject(value) ? value['@context'] : undefined);
  }
  return contexts;
}

/** Divides a file into small documents that together say the same. */
async function* documentsOf(text: Text): AsyncGenerator<{ document: unknown; values: number }> {
  const batch: unknown[] = [];
  let valuesInBatch = 0;
  let context: unknown;
  let contexts: unknown[] | undefined;
  let graphs = 0;
  const taken = () => {
    const values = valuesInBatch;
    valuesInBatch = 0;
    return { document: { '@context': context ?? {}, '@graph': batch.splice(0) }, values };
  };
  for await (const { role, value, head, line } of splitJson(text.open(), GRAPH)) {
    if (!isObject(value) && !Array.isArray(value))
      throw malformed('JSON-LD', 'a node must be an object', line);
    const values = countValues(value, MOST_VALUES_INLINE);
    if (role === 'envelope') {
      yield taken();
      yield { document: value, values };
      graphs += 1;
      continue;
    }
    const own =
      head && ('@context' in head ? head['@context'] : (contexts ??= await graphContexts(text))[graphs]);
    if (batch.length > 0 && (own !== context || valuesInBatch >= BATCH_VALUES)) yield taken();
    context = own;
    batch.push(value);
    valuesInBatch += values;
  }
  yield taken();
}

export const parseJsonLd: Parse = async function* (text, { contexts, warn }) {
  const undefinedKeys = new Set<string>();
  let blanks = 0;
  let thread: JsonLdThread | undefined;
  try {
    for await (const { document, values } of documentsOf(text)) {
      const job = { document, contexts, blanks };
      const parts =
        values > MOST_VALUES_INLINE ? (thread ??= new JsonLdThread()).expand(job) : [await expandJsonLd(job)];
      for await (const part of parts) {
        blanks = part.blanks;
        for (const key of part.undefinedKeys)
          if (undefinedKeys.size < MOST_KEYS_NAMED) undefinedKeys.add(key);
        yield part.triples;
      }
    }
  } finally {
    await thread?.close();
  }
  if (undefinedKeys.size > 0) {
    const message = `The context does not define ${[...undefinedKeys].map(quote).join(', ')}, so JSON-LD gives these keys no meaning and they were left out. Add them to the context.`;
    warn(warning('undefined-term', message));
  }
};
