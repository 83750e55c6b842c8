import jsonld from 'jsonld';
import { AnnalsError, failure, messageOf, quote, warning } from '../../premis/problem.js';
import { isObject, parseJson, splitJson } from '../json/values.js';
import type { Text } from '../text.js';
import { Flattener } from './expanded-jsonld.js';
import { malformed, NO_BASE } from './parsed-terms.js';
import type { Parse } from './reader.js';

const BATCH_SIZE = 500;
const GRAPH = ['@graph'];

/** The library's published types lack `eventHandler`, and know nothing of documents parsed from any JSON. */
const expand = jsonld.expand as unknown as (document: unknown, options: object) => Promise<unknown[]>;

interface ExpansionEvent {
  readonly event: { readonly code: string; readonly details: { readonly property?: string } };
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
async function* documentsOf(text: Text): AsyncGenerator<unknown> {
  const batch: unknown[] = [];
  let context: unknown;
  let contexts: unknown[] | undefined;
  let graphs = 0;
  const taken = () => ({ '@context': context ?? {}, '@graph': batch.splice(0) });
  for await (const { role, value, head, line } of splitJson(text.open(), GRAPH)) {
    if (!isObject(value) && !Array.isArray(value))
      throw malformed('JSON-LD', 'a node must be an object', line);
    if (role === 'envelope') {
      yield taken();
      yield value;
      graphs += 1;
      continue;
    }
    const own =
      head && ('@context' in head ? head['@context'] : (contexts ??= await graphContexts(text))[graphs]);
    if (batch.length > 0 && (own !== context || batch.length >= BATCH_SIZE)) yield taken();
    context = own;
    batch.push(value);
  }
  yield taken();
}

function localContext(url: string, copies: Readonly<Record<string, string>> = {}): unknown {
  const address = url.replace(NO_BASE, '');
  const copy = Object.hasOwn(copies, address) ? copies[address] : copies['*'];
  if (copy === undefined) {
    const message = `The JSON-LD context ${quote(address)} is remote, and Annals fetches nothing. Save a copy and name it with --context FILE, or --context URL=FILE where there are several.`;
    throw failure('input', 'remote-context', message);
  }
  try {
    const context = parseJson(copy.trimStart());
    return isObject(context) && '@context' in context ? context : { '@context': context };
  } catch (thrown) {
    throw failure(
      'input',
      'malformed-context',
      `The copy of ${quote(address)} cannot be used. ${messageOf(thrown)}`,
    );
  }
}

export const parseJsonLd: Parse = async function* (text, { contexts, warn }) {
  const flattener = new Flattener();
  const undefinedKeys = new Set<string>();
  let refusal: AnnalsError | undefined;
  const options = {
    base: NO_BASE,
    async documentLoader(url: string) {
      try {
        return { documentUrl: url, document: localContext(url, contexts) };
      } catch (thrown) {
        // The library wraps what is thrown here in an error of its own.
        if (thrown instanceof AnnalsError) refusal = thrown;
        throw thrown;
      }
    },
    eventHandler({ event }: ExpansionEvent) {
      if (event.code === 'invalid property' && undefinedKeys.size < 100)
        undefinedKeys.add(event.details.property ?? '');
    },
  };
  for await (const document of documentsOf(text)) {
    const nodes = await expand(document, options).catch((thrown: unknown) => {
      throw refusal ?? malformed('JSON-LD', messageOf(thrown));
    });
    yield flattener.triplesOf(nodes);
  }
  if (undefinedKeys.size > 0) {
    const message = `The context does not define ${[...undefinedKeys].map(quote).join(', ')}, so JSON-LD gives these keys no meaning and they were left out. Add them to the context.`;
    warn(warning('undefined-term', message));
  }
};
