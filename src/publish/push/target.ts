import type { JsonObject } from '../../formats/json/values.js';
import type { RecordTriples } from '../../formats/rdf/write/triples.js';

/** One record or metadata file, in the form that a target asks for. */
export interface PushItem {
  /** It stays the same through amendments, and tells nothing of the content. */
  readonly id: string;
  json(): JsonObject;
  rdf(): RecordTriples | Promise<RecordTriples>;
}

/** Sending it twice does no harm. */
export interface PushChanges {
  /** The ids of what must go. This is done first. */
  readonly removed: readonly string[];
  /** Each replaces what has its id. */
  readonly items: readonly PushItem[];
}

/** A triple store or a search index. */
export interface PushTarget {
  /** For people. It holds no credentials. */
  readonly name: string;
  /** Tells it from any other. Its URL's query may be secret. */
  readonly key: string;
  /** Throws unless the server took every change. */
  apply(changes: PushChanges): Promise<void>;
}

/** Characters in one request, unless a single item is larger. */
const REQUEST_SIZE = 2 ** 20;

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
