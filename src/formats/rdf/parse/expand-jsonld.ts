/** From one JSON-LD document to its triples. It takes and gives plain data, so it can run on any thread. */
import jsonld from 'jsonld';
import { withCure } from '../../../premis/cure.js';
import { AnnalsError, failure, messageOf, quote } from '../../../premis/problem.js';
import { isObject, parseJson } from '../../json/values.js';
import type { Triple } from '../terms.js';
import { Flattener } from './expanded-jsonld.js';
import { malformed, NO_BASE } from './parsed-terms.js';

export interface ExpansionJob {
  readonly document: unknown;
  /** Copies of remote contexts, by address. */
  readonly contexts?: Readonly<Record<string, string>>;
  /** How many blank nodes the file's earlier documents needed labels for. */
  readonly blanks: number;
}

export interface Expansion {
  readonly triples: Triple[];
  readonly blanks: number;
  readonly undefinedKeys: ReadonlySet<string>;
}

/** The library's published types lack `eventHandler`, and know nothing of documents parsed from any JSON. */
const expand = jsonld.expand as unknown as (document: unknown, options: object) => Promise<unknown[]>;

interface ExpansionEvent {
  readonly event: { readonly code: string; readonly details: { readonly property?: string } };
}

function localContext(url: string, copies: Readonly<Record<string, string>> = {}): unknown {
  const address = url.replace(NO_BASE, '');
  const copy = Object.hasOwn(copies, address) ? copies[address] : copies['*'];
  if (copy === undefined) {
    const message = withCure`The JSON-LD context ${quote(address)} is remote, and Annals fetches nothing. ${{ option: 'context', as: 'sentence' }}`;
    throw failure('input', 'remote-context', message);
  }
  try {
    const context = parseJson(copy.trimStart());
    return isObject(context) && '@context' in context ? context : { '@context': context };
  } catch (thrown) {
    const message = `The copy of ${quote(address)} cannot be used. ${messageOf(thrown)}`;
    throw failure('input', 'malformed-context', message);
  }
}

export async function expandJsonLd({ document, contexts, blanks }: ExpansionJob): Promise<Expansion> {
  const undefinedKeys = new Set<string>();
  let refusal: AnnalsError | undefined;
  const nodes = await expand(document, {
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
      if (event.code === 'invalid property') undefinedKeys.add(event.details.property ?? '');
    },
  }).catch((thrown: unknown) => {
    throw refusal ?? malformed('JSON-LD', messageOf(thrown));
  });
  const flattener = new Flattener(blanks);
  const triples = flattener.triplesOf(nodes);
  return { triples, blanks: flattener.blanks, undefinedKeys };
}
