/** Signed requests to one bucket of Amazon S3, or of a server that speaks its protocol. */
import aws4 from 'aws4';
import { hash } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { childText, parseTree, type XmlElement } from '../../formats/xml/tree.js';
import { failure, quote, type AnnalsError } from '../../premis/problem.js';
import { bytesOf } from '../names.js';
import { refusal, replyText, send, serverUrl, succeeded } from '../remote.js';

export interface S3Options {
  /** The URL of an S3-compatible server, in place of the environment's. */
  readonly endpoint?: string;
  /** The only source of credentials and region. By default the process's. */
  readonly env?: NodeJS.ProcessEnv;
}

export interface BucketRequest {
  readonly method: 'GET' | 'PUT' | 'POST' | 'DELETE';
  readonly key?: string;
  readonly query?: Readonly<Record<string, string>>;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: Buffer;
}

/** A reply that was read whole. `code` is S3's name for the error, if it was one. */
export interface Answer {
  readonly reply: IncomingMessage;
  readonly root?: XmlElement;
  readonly code?: string;
}

const CURES: Readonly<Record<string, string>> = {
  NoSuchBucket: 'Create the bucket, or correct its name.',
  PermanentRedirect: "Set AWS_REGION to the bucket's region.",
  AuthorizationHeaderMalformed: "Set AWS_REGION to the bucket's region.",
  RequestTimeTooSkewed: "Correct this machine's clock.",
  InvalidObjectState: 'Restore the object from its archive tier first.',
};

/** Every byte but the unreserved ones, as Signature Version 4 asks. */
function encoded(text: string): string {
  return bytesOf(text)
    .toString('latin1')
    .replace(/[^\w.~-]/g, (byte) => `%${Buffer.from(byte, 'latin1').toString('hex').toUpperCase()}`);
}

/** The URL that a bucket's keys are appended to. */
export function bucketUrl(bucket: string, region: string, endpoint: string | undefined): URL {
  if (endpoint) {
    const { origin, pathname } = serverUrl(endpoint, 'The S3 endpoint');
    return new URL(`${origin}${pathname.replace(/\/+$/, '')}/${bucket}/`);
  }
  const host = `s3.${region}.amazonaws.com${region.startsWith('cn-') ? '.cn' : ''}`;
  // Amazon's certificate covers a bucket's name only where that is one plain label.
  return new URL(/^[a-z\d-]+$/.test(bucket) ? `https://${bucket}.${host}/` : `https://${host}/${bucket}/`);
}

function treeOf(text: string): XmlElement | undefined {
  try {
    return parseTree(text.trimStart());
  } catch {
    return undefined;
  }
}

export class Bucket {
  readonly name: string;
  readonly url: URL;
  readonly #region: string;
  readonly #credentials: aws4.Credentials;

  constructor(name: string, { endpoint, env = process.env }: S3Options) {
    const { AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY: secretAccessKey } = env;
    if (!accessKeyId || !secretAccessKey) {
      const message = 'S3 needs credentials. Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY.';
      throw failure('unauthenticated', 'missing-credentials', message);
    }
    this.#credentials = { accessKeyId, secretAccessKey, sessionToken: env.AWS_SESSION_TOKEN || undefined };
    this.#region = env.AWS_REGION || env.AWS_DEFAULT_REGION || 'us-east-1';
    if (!/^[\w-]+$/.test(this.#region))
      throw failure('usage', 'invalid-location', `${quote(this.#region)} is no region. Correct AWS_REGION.`);
    // An empty flag is most likely an unset shell variable, and must not send the files to Amazon.
    if (endpoint !== undefined) serverUrl(endpoint, '--endpoint');
    this.name = name;
    this.url = bucketUrl(name, this.#region, endpoint ?? (env.AWS_ENDPOINT_URL_S3 || env.AWS_ENDPOINT_URL));
  }

  open({ method, key = '', query = {}, headers, body }: BucketRequest): Promise<IncomingMessage> {
    const pairs = Object.entries(query).map(([name, value]) => `${name}=${encoded(value)}`);
    const path = this.url.pathname + key.split('/').map(encoded).join('/') + (pairs[0] ? '?' : '');
    // Buckets with Object Lock refuse an upload that has no Content-MD5.
    const described = body && {
      'Content-Type': 'application/octet-stream',
      'Content-MD5': hash('md5', body, 'base64'),
    };
    const target = { method, path: path + pairs.join('&'), body };
    const signed = aws4.sign(
      {
        ...target,
        service: 's3',
        region: this.#region,
        host: this.url.host,
        headers: { ...described, ...headers },
      },
      this.#credentials,
    );
    return send({ ...target, server: this.url, headers: signed.headers ?? {} });
  }

  async read(reply: IncomingMessage): Promise<Answer> {
    const root = treeOf(await replyText(reply, this.url));
    // The completion of an upload can fail inside a 200.
    const failed = !succeeded(reply) || root?.local === 'Error';
    return {
      reply,
      root,
      code: failed ? (childText(root, 'Code') ?? `HTTP ${reply.statusCode}`) : undefined,
    };
  }

  refusal({ reply, root, code = 'this is no reply of S3' }: Answer): AnnalsError {
    const said = [code, childText(root, 'Message')].filter(Boolean).join(': ');
    const cure = CURES[code] ?? `Check the endpoint, the credentials and their rights to ${this.name}.`;
    return refusal(this.url, reply, said, cure);
  }

  /** Throws for any error but those that are `expected`. */
  async ask(request: BucketRequest, ...expected: readonly string[]): Promise<Answer> {
    const answer = await this.read(await this.open(request));
    if (answer.code === undefined || expected.includes(answer.code)) return answer;
    throw this.refusal(answer);
  }
}
