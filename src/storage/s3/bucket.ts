/** Signed requests to one bucket of Amazon S3, or of a server that speaks its protocol. */
import aws4 from 'aws4';
import { hash } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { childText, parseTree, type XmlElement } from '../../formats/xml/tree.js';
import { CHECK_PROXY, RemoteServer, serverUrl, TRY_LATER } from '../../net/remote-server.js';
import {
  describeWebPage,
  isBusyResponse,
  isWebPage,
  succeeded,
  type TextResponse,
} from '../../net/responses.js';
import { MANY_RETRIES, Retries, type RetryOptions } from '../../net/retries.js';
import type { AnnalsError } from '../../premis/problem.js';
import { encodeName } from '../file-names.js';
import { awsSettings, type AwsSettings } from './aws-settings.js';
import { cureForS3Error, TRANSIENT_CODES } from './s3-errors.js';

export interface S3Options extends RetryOptions {
  /** The URL of an S3-compatible server, in place of the environment's. */
  readonly endpoint?: string;
  /** The `AWS_*` variables, and `HOME`, which leads to the profiles. By default the process's. */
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
export interface S3Response extends TextResponse {
  readonly root?: XmlElement;
  readonly code?: string;
}

/** Every byte but the unreserved ones, as Signature Version 4 asks. */
function encoded(text: string): string {
  return encodeName(text)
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
  readonly server: RemoteServer;
  readonly retries: Retries;
  readonly #settings: AwsSettings;

  private constructor(name: string, settings: AwsSettings, options: S3Options) {
    this.name = name;
    this.url = bucketUrl(name, settings.region, options.endpoint ?? settings.endpoint);
    this.server = new RemoteServer(this.url);
    this.retries = new Retries(MANY_RETRIES, options);
    this.#settings = settings;
  }

  /** Sends nothing yet. */
  static async open(name: string, options: S3Options): Promise<Bucket> {
    const settings = await awsSettings(options.env ?? process.env);
    // An empty flag is most likely an unset shell variable, and must not send the files to Amazon.
    if (options.endpoint !== undefined) serverUrl(options.endpoint, '--endpoint');
    return new Bucket(name, settings, options);
  }

  /** One attempt, signed with the present time. */
  send({ method, key = '', query = {}, headers, body }: BucketRequest): Promise<IncomingMessage> {
    const pairs = Object.entries(query).map(([name, value]) => `${name}=${encoded(value)}`);
    const path = this.url.pathname + key.split('/').map(encoded).join('/') + (pairs[0] ? '?' : '');
    // Buckets with Object Lock refuse an upload that has no Content-MD5.
    const described = body && {
      'Content-Type': 'application/octet-stream',
      'Content-MD5': hash('md5', body, 'base64'),
    };
    const target = { method, path: path + pairs.join('&'), body };
    const { region, credentials } = this.#settings;
    const scope = { service: 's3', region, host: this.url.host };
    const signed = aws4.sign({ ...target, ...scope, headers: { ...described, ...headers } }, credentials);
    return this.server.send({ ...target, headers: signed.headers ?? {} });
  }

  async read(reply: IncomingMessage): Promise<S3Response> {
    const text = await this.server.textOf(reply);
    const root = treeOf(text);
    // The completion of an upload can fail inside a 200.
    const failed = !succeeded(reply) || root?.local === 'Error';
    const code = failed ? (childText(root, 'Code') ?? `HTTP ${reply.statusCode}`) : undefined;
    return { reply, text, root, code };
  }

  /** The error for an answer that is not the one that was asked for. */
  errorFor({ reply, text, root, code }: S3Response): AnnalsError {
    if (code === undefined) {
      const reason = isWebPage(reply, text) ? describeWebPage(text) : 'this is no reply of S3';
      return this.server.errorFor(reply, reason, CHECK_PROXY);
    }
    const reason = [code, childText(root, 'Message')].filter(Boolean).join(': ');
    if (isBusyResponse(reply) || TRANSIENT_CODES.includes(code))
      return this.server.errorFor(reply, reason, TRY_LATER, true);
    if (reply.headers.location && root?.local !== 'Error')
      return this.server.errorFor(reply, reason, CHECK_PROXY);
    const region = childText(root, 'Region') ?? reply.headers['x-amz-bucket-region']?.toString();
    const context = { status: reply.statusCode, bucket: this.name, origin: this.#settings.origin, region };
    return this.server.errorFor(reply, reason, cureForS3Error(code, context));
  }

  /** One attempt. It throws for any error but those that are `expected`, and for a web page. */
  async requestOnce(request: BucketRequest, ...expected: readonly string[]): Promise<S3Response> {
    const answer = await this.read(await this.send(request));
    const { reply, text, root, code } = answer;
    if (code !== undefined && expected.includes(code)) return answer;
    const isForeign = text.trim() !== '' && !root?.local.endsWith('Result') && isWebPage(reply, text);
    if (code !== undefined || isForeign) throw this.errorFor(answer);
    return answer;
  }

  /** Like `requestOnce`, and waits out transient errors. An attempt that seemed to fail may have taken effect. */
  request(request: BucketRequest, ...expected: readonly string[]): Promise<S3Response> {
    return this.retries.run(() => this.requestOnce(request, ...expected));
  }
}
