/** Reads an object. A download that breaks off goes on from the byte that it had reached. */
import type { IncomingMessage } from 'node:http';
import { childOf, childText } from '../../formats/xml/tree.js';
import { CHECK_PROXY } from '../../net/remote-server.js';
import { isWebPage, succeeded } from '../../net/responses.js';
import type { Bucket } from './bucket.js';

/** Some servers quote a tag in a header and not in a listing. */
const bare = (etag = '') => etag.replace(/^W\/|"/g, '');

/** An archived web page looks like a proxy's sign-in page. Only the former is in the bucket's listing. */
async function isObject(bucket: Bucket, key: string, reply: IncomingMessage): Promise<boolean> {
  if (!isWebPage(reply) || reply.headers['x-amz-request-id']) return true;
  const query = { 'list-type': '2', 'encoding-type': 'url', prefix: key, 'max-keys': '1' };
  const { root } = await bucket.request({ method: 'GET', query });
  const listed = childText(childOf(root, 'Contents'), 'ETag');
  return listed !== undefined && bare(listed) === bare(reply.headers.etag);
}

/** Nothing only where the server says that the key is not there. */
async function open(bucket: Bucket, key: string, from = 0): Promise<IncomingMessage | undefined> {
  const reply = await bucket.retries.run(async () => {
    const get = () => bucket.send({ method: 'GET', key, headers: from ? { Range: `bytes=${from}-` } : {} });
    const begun = await get();
    // An object has an ETag. XML without one may be an error inside a 200.
    const mayBeError = !begun.headers.etag && /\/xml/.test(begun.headers['content-type'] ?? '');
    if (succeeded(begun) && !mayBeError) return begun;
    const answer = await bucket.read(begun);
    const again = answer.code === undefined ? await get() : undefined;
    if (again && succeeded(again)) return again;
    again?.destroy();
    if (answer.code === 'NoSuchKey') return undefined;
    throw bucket.errorFor(answer);
  });
  try {
    if (!reply || (await isObject(bucket, key, reply))) return reply;
    throw bucket.server.errorFor(reply, 'a web page in place of the object', CHECK_PROXY);
  } catch (thrown) {
    reply?.destroy();
    throw thrown;
  }
}

async function* resumed(bucket: Bucket, key: string, first: IncomingMessage): AsyncGenerator<Buffer> {
  let delivered = 0;
  for (let reply = first, retries = 0; ; retries += 1) {
    try {
      // A server that ignores Range starts again at the first byte.
      let position = Number(/^bytes (\d+)-/.exec(reply.headers['content-range'] ?? '')?.[1] ?? 0);
      for await (const chunk of bucket.server.bodyOf(reply)) {
        const fresh = chunk.subarray(delivered - position);
        position += chunk.length;
        if (fresh.length === 0) continue;
        [delivered, retries] = [position, 0];
        yield fresh;
      }
      return;
    } catch (thrown) {
      await bucket.retries.pauseAfter(thrown, retries);
      const next = await open(bucket, key, delivered);
      // Two halves of different objects would be reported as damage.
      if (!next || next.headers.etag !== first.headers.etag) {
        next?.destroy();
        throw thrown;
      }
      reply = next;
    }
  }
}

/** The object's bytes, or nothing if there is no such key. */
export async function download(bucket: Bucket, key: string): Promise<AsyncIterable<Buffer> | undefined> {
  const reply = await open(bucket, key);
  return reply && resumed(bucket, key, reply);
}
