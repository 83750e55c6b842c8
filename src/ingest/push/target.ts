import type { JsonObject } from '../../formats/json/values.js';
import type { RecordTriples } from '../../formats/rdf/triples.js';
import { failure } from '../../premis/problem.js';
import { serverUrl } from '../remote.js';

/** One record or metadata file, in the form that a target asks for. */
export interface Item {
  /** It stays the same through amendments, and tells nothing of the content. */
  readonly id: string;
  json(): JsonObject;
  rdf(): RecordTriples | Promise<RecordTriples>;
}

/** Sending it twice does no harm. */
export interface Changes {
  /** The ids of what must go. This is done first. */
  readonly removed: readonly string[];
  /** Each replaces what has its id. */
  readonly items: readonly Item[];
}

/** A triple store or a search index. */
export interface Target {
  /** For people. It holds no credentials. */
  readonly name: string;
  /** Tells it from any other. Its URL's query may be secret. */
  readonly key: string;
  /** Throws unless the server took every change. */
  apply(changes: Changes): Promise<void>;
}

export interface Address {
  readonly url: URL;
  readonly headers: Readonly<Record<string, string>>;
}

export const CHECK_ACCESS = 'Check the URL, and the credentials in the ANNALS_PUSH_* variables.';

/** Characters in one request, unless a single item is larger. */
const REQUEST_SIZE = 2 ** 20;

function authorization(env: NodeJS.ProcessEnv): string | undefined {
  const { ANNALS_PUSH_USER: user, ANNALS_PUSH_PASSWORD: password = '' } = env;
  if (env.ANNALS_PUSH_API_KEY) return `ApiKey ${env.ANNALS_PUSH_API_KEY.trim()}`;
  if (env.ANNALS_PUSH_TOKEN) return `Bearer ${env.ANNALS_PUSH_TOKEN.trim()}`;
  return user ? `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}` : undefined;
}

export function addressOf(text: string, flag: string, env: NodeJS.ProcessEnv): Address {
  const url = serverUrl(text, flag);
  if (url.username || url.password) {
    const message = `Others can see a password in a URL. Take it out of ${flag}, and set ANNALS_PUSH_USER and ANNALS_PUSH_PASSWORD.`;
    throw failure('usage', 'invalid-url', message);
  }
  const credentials = authorization(env);
  return { url, headers: credentials ? { Authorization: credentials } : {} };
}

/** In their order, in groups that each fit one request. */
export function* inRequests<T extends { readonly text: string }>(pieces: Iterable<T>): Generator<T[]> {
  const group: T[] = [];
  let size = 0;
  for (const piece of pieces) {
    if (group.length > 0 && size + piece.text.length > REQUEST_SIZE) {
      yield group.splice(0);
      size = 0;
    }
    group.push(piece);
    size += piece.text.length;
  }
  if (group.length > 0) yield group;
}
