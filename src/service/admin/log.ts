import { leafLine, leafPages, leavesFitting } from '../../store/index.js';
import { checkCount } from '../paging.js';
import type { Scope } from '../scope.js';

export interface LogOptions {
  /** The sequence of the last entry that the reader has. */
  readonly after?: number;
  readonly limit?: number;
}

/** The entries that the log has now, one a line, in pieces of whole lines. A slow reader holds no transaction open. */
export async function* logLines(
  { store, collection }: Scope,
  { after = 0, limit }: LogOptions = {},
): AsyncGenerator<string> {
  checkCount('after', after);
  checkCount('limit', limit ?? 0);
  const { tree } = await store.collection(collection);
  const read = (from: number, count: number) =>
    store.read(collection, (view) => leavesFitting(view, from, count));
  for await (const page of leafPages(read, after, Math.min(tree.size, after + (limit ?? Infinity))))
    yield page.map(leafLine).join('');
}
