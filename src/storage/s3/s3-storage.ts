import { createWriteStream } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { unescape } from 'node:querystring';
import { pipeline } from 'node:stream/promises';
import type { Source } from '../../formats/source.js';
import { withTemporaryPath } from '../../formats/spill/temporary-files.js';
import { childOf, childrenOf, childText, ownText } from '../../formats/xml/tree.js';
import { AnnalsError, error, failure, type Problem } from '../../premis/problem.js';
import type { Algorithm } from '../algorithms.js';
import { encodeName, printableName } from '../file-names.js';
import { Digester, type HashResult } from '../hashing.js';
import type { FolderListing, LocalFile, Storage } from '../storage.js';
import type { Bucket, BucketRequest } from './bucket.js';
import { download } from './download.js';
import { upload } from './upload.js';

/** In bytes of UTF-8. */
const LONGEST_KEY = 1024;

export class S3Storage implements Storage {
  readonly location: string;
  readonly #bucket: Bucket;
  /** Empty, or with a slash at its end. */
  readonly #prefix: string;

  constructor(bucket: Bucket, prefix: string) {
    this.#bucket = bucket;
    this.#prefix = prefix;
    this.location = printableName(`s3://${bucket.name}/${prefix}`.slice(0, -1));
  }

  below(path: string): Storage {
    return new S3Storage(this.#bucket, `${this.#prefix}${path}/`);
  }

  async #list(options: Readonly<Record<string, string>>): Promise<FolderListing> {
    const query = { 'list-type': '2', 'encoding-type': 'url', prefix: this.#prefix, ...options };
    const [files, folders]: [string[], string[]] = [[], []];
    for (let token: string | undefined = ''; token !== undefined;) {
      const page: BucketRequest['query'] = token ? { ...query, 'continuation-token': token } : query;
      const answer = await this.#bucket.request({ method: 'GET', query: page });
      const { root } = answer;
      if (root?.local !== 'ListBucketResult') throw this.#bucket.errorFor(answer);
      // Not every server encodes the keys when it is asked to.
      const isEncoded = childText(root, 'EncodingType') === 'url';
      const named = (list: string, member: string) =>
        childrenOf(root, list)
          .map((entry) => ownText(childOf(entry, member)))
          .map((key) => (isEncoded ? unescape(key.replaceAll('+', ' ')) : key).slice(this.#prefix.length));
      // Consoles mark a folder with an empty object.
      files.push(...named('Contents', 'Key').filter((path) => path !== '' && !path.endsWith('/')));
      folders.push(...named('CommonPrefixes', 'Prefix').map((path) => path.slice(0, -1)));
      token = childText(root, 'NextContinuationToken');
    }
    return { files, folders: [...new Set(folders)] };
  }

  list(): Promise<FolderListing> {
    return this.#list({ delimiter: '/' });
  }

  async paths(): Promise<string[]> {
    return [...(await this.#list({})).files];
  }

  source(path: string): Source {
    const name = `${this.location}/${printableName(path)}`;
    const get = () => download(this.#bucket, this.#prefix + path);
    return {
      name,
      async *open() {
        const body = await get();
        if (!body) throw failure('input', 'unreadable-file', 'There is no such object.', { file: name });
        yield* body;
      },
    };
  }

  /** Only for files directly in the prefix. Problems name the objects, and not their temporary copies. */
  withFolder<T>(paths: readonly string[], work: (folder: string) => Promise<T>): Promise<T> {
    return withTemporaryPath(tmpdir(), async (folder) => {
      await mkdir(folder, { mode: 0o700 });
      try {
        for (const path of paths)
          await pipeline(this.source(path).open(), createWriteStream(join(folder, path)));
        return await work(folder);
      } catch (thrown) {
        if (!(thrown instanceof AnnalsError)) throw thrown;
        const named = (file?: string) => file?.replace(folder, () => this.location);
        const problems = thrown.problems.map((problem) => ({ ...problem, file: named(problem.file) }));
        throw new AnnalsError(thrown.kind, problems);
      }
    });
  }

  async hash(path: string, algorithms: readonly Algorithm[]): Promise<HashResult | undefined> {
    const body = await download(this.#bucket, this.#prefix + path);
    if (!body) return undefined;
    const digester = new Digester(algorithms);
    for await (const chunk of body) digester.add(chunk);
    return digester.finish();
  }

  checkPath(path: string): Problem[] {
    const { length } = encodeName(this.#prefix + path);
    if (length <= LONGEST_KEY) return [];
    const message = `The key has ${length} bytes with its prefix, and S3 allows ${LONGEST_KEY}, so nothing was copied. Use a shorter prefix, or make the SIP with shorter names.`;
    return [error('key-too-long', message, { file: `${this.location}/${printableName(path)}` })];
  }

  add(path: string, original: LocalFile): Promise<void> {
    return upload(this.#bucket, this.#prefix + path, original);
  }

  /** An object is durable once S3 has acknowledged it. */
  async settle(): Promise<void> {}
}
