import { parse, serialize } from 'cookie';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { callerOf } from '../../service/access/caller.js';
import { endSession, SESSION_SECONDS, startSession } from '../../service/access/sessions.js';
import { networkOf } from './addresses.js';
import { baseUrl } from './base-url.js';

const COOKIE = 'annals_session';

export function sessionOf({ headers: { cookie } }: FastifyRequest): string | undefined {
  return cookie === undefined ? undefined : parse(cookie)[COOKIE];
}

function setCookie(request: FastifyRequest, reply: FastifyReply, value: string, maxAge: number): void {
  const secure = request.protocol === 'https' || baseUrl(request).startsWith('https:');
  // Lax, so that a link from a mail or a catalogue opens signed in.
  const cookie = serialize(COOKIE, value, { httpOnly: true, sameSite: 'lax', path: '/', secure, maxAge });
  reply.header('set-cookie', cookie);
}

/** Starts a session and sets its cookie. Throws `wrong-credentials` or `too-many-attempts`. */
export async function signIn(
  request: FastifyRequest,
  reply: FastifyReply,
  name: string,
  password: string,
): Promise<void> {
  const { authenticator, store } = request.server.access;
  const user = await authenticator.passwords.userWith(name, password, networkOf(request.ip));
  const earlier = sessionOf(request);
  if (earlier !== undefined) await endSession(store, earlier);
  setCookie(request, reply, await startSession(store, user), SESSION_SECONDS);
  request.caller = callerOf(user);
}

export async function signOut(request: FastifyRequest, reply: FastifyReply): Promise<void> {
  const secret = sessionOf(request);
  if (secret !== undefined) await endSession(request.server.access.store, secret);
  setCookie(request, reply, '', 0);
}
