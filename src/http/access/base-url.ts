import type { FastifyRequest } from 'fastify';
import { failure, quote } from '../../premis/problem.js';

const HOST = /^([\w.-]+|\[[\da-f:.]+\])(:\d{1,5})?$/i;

export function parseBaseUrl(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol) && url.href === url.origin + url.pathname)
    return url.href.replace(/\/+$/, '');
  const message = `${quote(text)} cannot be the base of links. Give an address such as https://annals.example.org.`;
  throw failure('usage', 'invalid-base-url', message);
}

/**
 * Where links begin, with no slash at the end: the configured base, or else where the request was sent.
 * Fastify takes that from forwarding headers only if a configured proxy sent them.
 */
export function baseUrl(request: FastifyRequest): string {
  const { host, protocol, server, socket } = request;
  if (server.access.baseUrl !== undefined) return server.access.baseUrl;
  const scheme = protocol === 'https' ? 'https' : 'http';
  if (HOST.test(host)) return `${scheme}://${host}`;
  const { localAddress = 'localhost', localPort = 80 } = socket;
  return `${scheme}://${localAddress.includes(':') ? `[${localAddress}]` : localAddress}:${localPort}`;
}
