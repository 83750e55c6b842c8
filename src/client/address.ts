import { unescape } from 'node:querystring';
import { failure } from '../premis/problem.js';

export interface ServiceAddress {
  /** With no credentials in it and no slash at the end, and so fit to be shown. */
  readonly base: string;
  readonly authorization?: string;
}

function authorizationOf({ username, password }: URL, token: string): string | undefined {
  if (!/^[\x21-\x7e]*$/.test(token))
    throw failure('usage', 'invalid-token', 'The token has spaces or strange characters. Copy it again.');
  if (token !== '') return `Bearer ${token}`;
  if (username === '' && password === '') return undefined;
  return `Basic ${Buffer.from(unescape(`${username}:${password}`)).toString('base64')}`;
}

/** A name and password in the URL are sent as Basic, unless there is a token. */
export function parseServiceAddress(text: string, token = ''): ServiceAddress {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) {
    const message = 'The address of the service must be a URL, such as https://annals.example.org.';
    throw failure('usage', 'invalid-server', message);
  }
  const base = url.origin + url.pathname.replace(/(\/api\/v1)?\/*$/, '');
  return { base, authorization: authorizationOf(url, token.trim()) };
}
