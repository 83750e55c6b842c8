/** Keeps other sites' pages from acting through a browser that can reach the service. */
import type { FastifyRequest } from 'fastify';
import { failure } from '../../premis/problem.js';
import { isLoopback } from './addresses.js';
import { baseUrl } from './base-url.js';

const SAFE_METHODS = ['GET', 'HEAD', 'OPTIONS'];
const FORWARDING_HEADER = /^(forwarded|via|x-real-ip|x-forwarded-.*)$/;

/** A foreign Host is how DNS rebinding shows, and a proxy on this machine would open the service to all. */
export function requireLocal({ headers }: FastifyRequest): void {
  const { host = '', origin } = headers;
  const forwarded = Object.keys(headers).some((name) => FORWARDING_HEADER.test(name));
  if (isLoopback(host) && !forwarded && (origin === undefined || origin === `http://${host}`)) return;
  throw failure(
    'forbidden',
    'foreign-request',
    'This service has no credentials yet, so it answers only direct requests from its own machine. "annals token create" or "annals user create" makes some.',
  );
}

/** Browsers send at least one of these two headers with every unsafe request. Other programs need neither. */
function isCrossSite(request: FastifyRequest): boolean {
  const { origin, 'sec-fetch-site': site } = request.headers;
  if (site !== undefined) return site !== 'same-origin' && site !== 'none';
  if (origin === undefined) return false;
  // A proxy that is not configured may have taken the https off.
  const own = [baseUrl(request), `http://${request.host}`, `https://${request.host}`];
  return !own.some((url) => url === origin || (origin.includes('://') && url.startsWith(`${origin}/`)));
}

export function refuseCrossSite(request: FastifyRequest): void {
  if (SAFE_METHODS.includes(request.method) || !isCrossSite(request)) return;
  throw failure(
    'forbidden',
    'cross-site-request',
    "Another site's page may not change anything here. Use this service's own pages, or a Bearer token.",
  );
}
