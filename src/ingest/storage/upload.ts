/** Puts a file into a bucket, holding one part in memory at a time. */
import { open } from 'node:fs/promises';
import { escapeText } from '../../formats/xml/escape.js';
import { childText } from '../../formats/xml/tree.js';
import { algorithmsOf, describeMismatch } from '../algorithms.js';
import { Digester } from '../hashing.js';
import { bytesOf } from '../names.js';
import type { Bucket, BucketRequest } from './bucket.js';
import { changedWhileCopying, type Original } from './storage.js';

const USUAL_PART = 8 * 2 ** 20;
const MOST_PARTS = 10_000;

export function partSizeFor(size: number): number {
  return Math.max(USUAL_PART, Math.ceil(size / MOST_PARTS));
}

/** Each part is valid until the next is asked for. It throws in place of the last if the file has changed. */
async function* partsOf(original: Original): AsyncGenerator<Buffer> {
  const { file, size, checksums } = original;
  const digester = new Digester(algorithmsOf(checksums));
  const buffer = Buffer.allocUnsafe(Math.min(size, partSizeFor(size)));
  const handle = await open(bytesOf(file));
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

/** Sends the request that makes the object. False if the key was taken. */
async function create(bucket: Bucket, request: BucketRequest): Promise<boolean> {
  const conditional = { ...request, headers: { ...request.headers, 'If-None-Match': '*' } };
  const { code } = await bucket.ask(conditional, 'PreconditionFailed', 'NotImplemented');
  if (code === 'NotImplemented') await bucket.ask(request);
  return code !== 'PreconditionFailed';
}

async function uploadInParts(bucket: Bucket, key: string, original: Original): Promise<void> {
  const begun = await bucket.ask({ method: 'POST', key, query: { uploads: '' }, body: Buffer.alloc(0) });
  const uploadId = childText(begun.root, 'UploadId');
  if (uploadId === undefined) throw bucket.refusal(begun);
  let completed = false;
  try {
    const parts: string[] = [];
    for await (const body of partsOf(original)) {
      const partNumber = String(parts.length + 1);
      const { reply } = await bucket.ask({ method: 'PUT', key, query: { partNumber, uploadId }, body });
      const tag = escapeText(reply.headers.etag ?? '');
      parts.push(`<Part><PartNumber>${partNumber}</PartNumber><ETag>${tag}</ETag></Part>`);
    }
    const body = Buffer.from(`<CompleteMultipartUpload>${parts.join('')}</CompleteMultipartUpload>`);
    const headers = { 'Content-Type': 'application/xml' };
    completed = await create(bucket, { method: 'POST', key, query: { uploadId }, headers, body });
  } finally {
    // Parts that are left behind are paid for. If this fails too, the first error is the one to tell.
    if (!completed) await bucket.ask({ method: 'DELETE', key, query: { uploadId } }).catch(() => {});
  }
}

export async function upload(bucket: Bucket, key: string, original: Original): Promise<void> {
  if (original.size > USUAL_PART) return uploadInParts(bucket, key, original);
  for await (const body of partsOf(original)) await create(bucket, { method: 'PUT', key, body });
}
