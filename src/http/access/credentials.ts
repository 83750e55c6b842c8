import type { FastifyRequest } from 'fastify';
import { failure } from '../../premis/problem.js';
import { ANONYMOUS, callerOf, type Caller } from '../../service/access/caller.js';
import { isToken } from '../../service/access/secrets.js';
import { callerOfSession } from '../../service/access/sessions.js';
import { networkOf } from './addresses.js';
import { sessionOf } from './session.js';

const AUTHORIZATION = /^(bearer|basic) +(\S+)$/i;

/** The one kind of credentials that a browser never adds by itself. */
export function hasBearer({ headers }: FastifyRequest): boolean {
  return /^bearer /i.test(headers.authorization ?? '');
}

/** Wrong credentials throw. A session that has ended is the same as none. */
export async function authenticate(request: FastifyRequest): Promise<Caller> {
  const { authenticator, store } = request.server.access;
  const { authorization } = request.headers;
  if (!authorization) {
    const secret = sessionOf(request);
    return (secret === undefined ? undefined : await callerOfSession(store, secret)) ?? ANONYMOUS;
  }
  const [, , value] = AUTHORIZATION.exec(authorization) ?? [];
  if (value === undefined) {
    const message = 'The Authorization header must be "Bearer TOKEN", or Basic.';
    throw failure('unauthenticated', 'wrong-credentials', message);
  }
  const address = networkOf(request.ip);
  if (hasBearer(request)) return authenticator.callerOfToken(value, address);
  const [name = '', ...rest] = Buffer.from(value, 'base64').toString().split(':');
  const password = rest.join(':');
  // Clients put a token in either place.
  const token = [password, name].find(isToken);
  if (token !== undefined) return authenticator.callerOfToken(token, address);
  return callerOf(await authenticator.passwords.userWith(name, password, address));
}
