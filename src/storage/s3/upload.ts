/** Puts a file into a bucket, holding one part in memory at a time. */
import { open } from 'node:fs/promises';
import { escapeText } from '../../formats/xml/escape.js';
import { childText } from '../../formats/xml/tree.js';
import { TRY_LATER } from '../../net/remote-server.js';
import { algorithmsOf, describeMismatch } from '../algorithms.js';
import { encodeName } from '../file-names.js';
import { Digester } from '../hashing.js';
import { changedWhileCopying, type LocalFile } from '../storage.js';
import type { Bucket, BucketRequest, S3Response } from './bucket.js';

const USUAL_PART = 8 * 2 ** 20;
const MOST_PARTS = 10_000;
const MOST_UPLOADS = 3;
const MOST_CONFLICTS = 4;

export function partSizeFor(size: number): number {
  return Math.max(USUAL_PART, Math.ceil(size / MOST_PARTS));
}

/** Each part is valid until the next is asked for. It throws in place of the last if the file has changed. */
async function* partsOf(original: LocalFile): AsyncGenerator<Buffer> {
  const { file, size, checksums } = original;
  const digester = new Digester(algorithmsOf(checksums));
  const buffer = Buffer.allocUnsafe(Math.min(size, partSizeFor(size)));
  const handle = await open(encodeName(file));
  try {
    let left = size;
    do {
      const part = buffer.subarray(0, Math.min(left, buffer.length));
      for (let filled = 0; filled < part.length;) {
        const { bytesRead } = await handle.read(part, filled, part.length - filled);
        if (bytesRead === 0) throw changedWhileCopying(original);
        filled += bytesRead;
      }
      digester.add(part);
      left -= part.length;
      if (left === 0 && describeMismatch(checksums, digester.finish().checksums))
        throw changedWhileCopying(original);
      yield part;
    } while (left > 0);
  } finally {
    await handle.close();
  }
}

/**
 * One attempt at the request that makes the object. A key that is taken is no error: an earlier attempt whose
 * reply was lost may have taken it, and the caller reads the object back.
 */
async function create(bucket: Bucket, request: BucketRequest, ...expected: string[]): Promise<S3Response> {
  const conditional = { ...request, headers: { ...request.headers, 'If-None-Match': '*' } };
  const answer = await bucket.requestOnce(conditional, 'PreconditionFailed', 'NotImplemented', ...expected);
  return answer.code === 'NotImplemented' ? bucket.requestOnce(request, ...expected) : answer;
}

/** Joins the parts. The answer has a code if that was not done, or not by this request. */
function complete(
  bucket: Bucket,
  key: string,
  uploadId: string,
  etags: readonly string[],
): Promise<S3Response> {
  const parts = etags.map(
    (etag, at) => `<Part><PartNumber>${at + 1}</PartNumber><ETag>${escapeText(etag)}</ETag></Part>`,
  );
  const body = Buffer.from(`<CompleteMultipartUpload>${parts.join('')}</CompleteMultipartUpload>`);
  const headers = { 'Content-Type': 'application/xml' };
  const request: BucketRequest = { method: 'POST', key, query: { uploadId }, headers, body };
  let conflicts = 0;
  return bucket.retries.run(async () => {
    const answer = await create(bucket, request, 'NoSuchUpload', 'ConditionalRequestConflict');
    // Asking again is far cheaper than a new upload, though Amazon may insist on one.
    if (answer.code === 'ConditionalRequestConflict' && (conflicts += 1) < MOST_CONFLICTS)
      throw bucket.errorFor(answer);
    // S3 sends its 200 at once, and then spaces until it knows the outcome.
    if (answer.code === undefined && answer.text !== '' && !answer.root)
      throw bucket.server.errorFor(answer.reply, 'the reply ends before the outcome', TRY_LATER, true);
    return answer;
  });
}

/** Returns the answer to the completion. */
async function uploadInParts(bucket: Bucket, key: string, original: LocalFile): Promise<S3Response> {
  const begun = await bucket.request({ method: 'POST', key, query: { uploads: '' }, body: Buffer.alloc(0) });
  const uploadId = childText(begun.root, 'UploadId');
  if (uploadId === undefined) throw bucket.errorFor(begun);
  let answer: S3Response | undefined;
  try {
    const etags: string[] = [];
    for await (const body of partsOf(original)) {
      const partNumber = String(etags.length + 1);
      const { reply } = await bucket.request({ method: 'PUT', key, query: { partNumber, uploadId }, body });
      etags.push(reply.headers.etag ?? '');
    }
    return (answer = await complete(bucket, key, uploadId, etags));
  } finally {
    // Parts that are left behind are paid for. If this fails too, the first error is the one to tell.
    if (!answer || answer.code !== undefined)
      await bucket.request({ method: 'DELETE', key, query: { uploadId } }).catch(() => {});
  }
}

async function exists(bucket: Bucket, key: string): Promise<boolean> {
  const { code } = await bucket.request({ method: 'GET', key, headers: { Range: 'bytes=0-0' } }, 'NoSuchKey');
  return code === undefined;
}

export async function upload(bucket: Bucket, key: string, original: LocalFile): Promise<void> {
  if (original.size <= USUAL_PART) {
    for await (const body of partsOf(original))
      await bucket.retries.run(() => create(bucket, { method: 'PUT', key, body }));
    return;
  }
  for (let uploads = 1; ; uploads += 1) {
    const answer = await uploadInParts(bucket, key, original);
    // An upload is also unknown to S3 once it is complete, as after an attempt whose reply was lost.
    if (answer.code === undefined || answer.code === 'PreconditionFailed' || (await exists(bucket, key)))
      return;
    if (uploads === MOST_UPLOADS) throw bucket.errorFor(answer);
  }
}
