/** The server that a push goes to, with its credentials. */
import type { IncomingMessage } from 'node:http';
import { CHECK_PROXY, RemoteServer, serverUrl, TRY_LATER } from '../../net/remote-server.js';
import type { HttpRequest } from '../../net/request.js';
import {
  describeWebPage,
  isBusyResponse,
  isWebPage,
  succeeded,
  type TextResponse,
} from '../../net/responses.js';
import { FEW_RETRIES, Retries, type RetryOptions } from '../../net/retries.js';
import { failure, type AnnalsError } from '../../premis/problem.js';

function authorization(env: NodeJS.ProcessEnv): string | undefined {
  const { ANNALS_PUSH_USER: user, ANNALS_PUSH_PASSWORD: password = '' } = env;
  if (env.ANNALS_PUSH_API_KEY) return `ApiKey ${env.ANNALS_PUSH_API_KEY.trim()}`;
  if (env.ANNALS_PUSH_TOKEN) return `Bearer ${env.ANNALS_PUSH_TOKEN.trim()}`;
  return user ? `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}` : undefined;
}

function cureFor(reply: IncomingMessage): string {
  if (isBusyResponse(reply)) return TRY_LATER;
  if (reply.statusCode === 401 || reply.statusCode === 403)
    return 'Check the credentials in the ANNALS_PUSH_* variables, and their right to write.';
  if (reply.statusCode === 413) return 'Let the server, and any proxy in front of it, take larger requests.';
  if (succeeded(reply) || reply.headers.location) return CHECK_PROXY;
  return "Check the URL: it must be a triple store's update endpoint, or a search cluster's root.";
}

export class Endpoint {
  readonly url: URL;
  /** Few, since the next push goes on from where this one stops. */
  readonly retries: Retries;
  readonly #server: RemoteServer;
  readonly #headers: Readonly<Record<string, string>>;

  constructor(text: string, flag: string, env: NodeJS.ProcessEnv, options: RetryOptions) {
    this.url = serverUrl(text, flag);
    if (this.url.username || this.url.password) {
      const message = `Others can see a password in a URL. Take it out of ${flag}, and set ANNALS_PUSH_USER and ANNALS_PUSH_PASSWORD.`;
      throw failure('usage', 'invalid-url', message);
    }
    const credentials = authorization(env);
    this.#headers = credentials ? { Authorization: credentials } : {};
    this.#server = new RemoteServer(this.url);
    this.retries = new Retries(FEW_RETRIES, options);
  }

  /** One attempt, whatever its status. */
  async requestOnce(request: HttpRequest): Promise<TextResponse> {
    const reply = await this.#server.send({ ...request, headers: { ...this.#headers, ...request.headers } });
    return { reply, text: await this.#server.textOf(reply) };
  }

  /** Tries again after a dropped connection or a busy server. Any other status is for the caller to judge. */
  request(request: HttpRequest): Promise<TextResponse> {
    return this.retries.run(async () => {
      const answer = await this.requestOnce(request);
      if (isBusyResponse(answer.reply)) throw this.errorFor(answer.reply, answer.text);
      return answer;
    });
  }

  /** `reason` is the reply's body, or the reason in it. */
  errorFor(reply: IncomingMessage, reason: string): AnnalsError {
    const isPage = succeeded(reply) && isWebPage(reply, reason);
    return this.#server.errorFor(reply, isPage ? describeWebPage(reason) : reason, cureFor(reply));
  }
}
