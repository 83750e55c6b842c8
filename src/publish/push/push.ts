/** Keeps a triple store or a search index up to date with a collection or a SIP. */
import { shortHash } from '../../formats/rdf/terms.js';
import type { RetryOptions } from '../../net/retries.js';
import { AnnalsError, failure, isError, type Problem } from '../../premis/problem.js';
import type { PushSource } from '../../service/events/push-source.js';
import { elasticsearchTarget } from './elasticsearch.js';
import { Endpoint } from './endpoint.js';
import { logFeed } from './log-feed.js';
import { sparqlTarget } from './sparql.js';
import type { PushTarget } from './target.js';

export interface PushOptions extends RetryOptions {
  /** The URL of a SPARQL 1.1 update endpoint. */
  readonly sparql?: string;
  /** The IRI of a named graph, in place of the default graph. */
  readonly graph?: string;
  /** The URL of an Elasticsearch or OpenSearch cluster. */
  readonly elasticsearch?: string;
  /** By default `annals-` and the collection's name. */
  readonly index?: string;
  /** A sealed SIP's folder, to push in place of the collection. */
  readonly sip?: string;
  /** Sends everything again. */
  readonly restart?: boolean;
  /** Where the credentials are. By default the process's. */
  readonly env?: NodeJS.ProcessEnv;
}

export interface PushSummary {
  /** The destination has everything. */
  readonly complete: boolean;
  readonly destination: string;
  readonly sent: number;
  readonly removed: number;
  /** How many of the log's entries, or of the SIP's items, the destination has had. */
  readonly position: number;
  readonly problems: readonly Problem[];
}

/** Checks the options at once. The target is made when it is known what is pushed. */
function chosenTarget(
  options: PushOptions,
  collection: string,
  warn: (problem: Problem) => void,
): (origin: string) => PushTarget {
  const { sparql, graph, elasticsearch, index, env = process.env } = options;
  if (sparql !== undefined && elasticsearch === undefined && index === undefined) {
    const endpoint = new Endpoint(sparql, '--sparql', env, options);
    return (origin) => sparqlTarget(endpoint, graph, origin);
  }
  if (elasticsearch !== undefined && sparql === undefined && graph === undefined) {
    const endpoint = new Endpoint(elasticsearch, '--elasticsearch', env, options);
    return () => elasticsearchTarget(endpoint, index ?? `annals-${collection.toLowerCase()}`, warn);
  }
  const message = 'Give either --sparql URL, with --graph if need be, or --elasticsearch URL, with --index.';
  throw failure('usage', 'invalid-option', message);
}

/** The position moves on only past what the destination has taken whole, so the next run sends what failed. */
export async function push(source: PushSource, options: PushOptions): Promise<PushSummary> {
  const problems: Problem[] = [];
  const warn = (problem: Problem) => void problems.push(problem);
  const targetFor = chosenTarget(options, source.collection, warn);
  const feed =
    options.sip === undefined
      ? logFeed(source)
      : await (await import('./sip-feed.js')).sipFeed(options.sip, warn);
  const target = targetFor(feed.origin);
  const key = shortHash(JSON.stringify([target.key, feed.origin, feed.edition]));
  if (options.restart) await source.savePosition(key, 0);
  const done = { sent: 0, removed: 0, position: await source.position(key) };
  try {
    for await (const page of feed.pagesAfter(done.position)) {
      await target.apply(page);
      await source.savePosition(key, page.position);
      done.sent += page.items.length;
      done.removed += page.removed.length;
      done.position = page.position;
    }
  } catch (thrown) {
    if (!(thrown instanceof AnnalsError)) throw thrown;
    problems.push(...thrown.problems);
  }
  return { complete: !problems.some(isError), destination: target.name, ...done, problems };
}
