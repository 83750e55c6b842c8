/**
 * Sends an update, and makes sure that a triple store took it. The SPARQL 1.1 Protocol leaves the body of a
 * success to each store, and a proxy's sign-in page comes with a 200 too.
 */
import type { HttpRequest } from '../../net/request.js';
import { isWebPage, parseJsonObject, succeeded, type TextResponse } from '../../net/responses.js';
import type { Endpoint } from './endpoint.js';

/** Blazegraph's last line. An update that it aborts has a 200 and no such line. */
const COMMITTED = /COMMIT: totalElapsed=\d+ms, commitTime=-?\d+, mutationCount=\d+\s*(<[^<>]*>\s*)*$/;

/** Fuseki's and Virtuoso's words, which they give in HTML, text, XML or JSON. */
const CONFIRMED = /\bUpdate succeeded\b|\b(triples|quads) -- (done|nothing to do)\b/;

/** Every update has this. A page that quotes the request has the records' own words in it, which prove nothing. */
const QUOTED_REQUEST = /urn:annals:pushed:/;

const NOT_SPARQL = 'Annals checks that this endpoint refuses what is not an update';

function requestFor({ url }: Endpoint, body: string): HttpRequest {
  const headers = {
    'Content-Type': 'application/sparql-update',
    Accept: 'application/sparql-results+json, application/json, text/plain, */*;q=0.1',
  };
  return { method: 'POST', path: url.pathname + url.search, headers, body };
}

/** Nothing where the reply alone does not tell. */
function isSuccess({ reply, text }: TextResponse): boolean | undefined {
  if (!succeeded(reply)) return false;
  // GraphDB, RDF4J, Oxigraph and Fuseki send no body. A 202 promises nothing, and firewalls challenge with it.
  const isDoubtful = reply.statusCode === 202 || reply.headers.refresh || isWebPage(reply, text);
  if (text.trim() === '') return isDoubtful ? undefined : true;
  if (COMMITTED.test(text.slice(-1000)) || (CONFIRMED.test(text) && !QUOTED_REQUEST.test(text))) return true;
  const { error, errors, exception, success, status } = parseJsonObject(text) ?? {};
  const hasError = [error, errors, exception].flat().some(Boolean) || success === false || status === 'ERROR';
  return hasError || isWebPage(reply, text) ? false : undefined;
}

/** A triple store must refuse a syntax error with 400 or 500, whereas a catch-all answers it like anything else. */
async function parsesUpdates(endpoint: Endpoint): Promise<boolean> {
  const { reply } = await endpoint.retries.run(() => endpoint.requestOnce(requestFor(endpoint, NOT_SPARQL)));
  return reply.statusCode === 400 || reply.statusCode === 500;
}

/** Throws unless the store took the update. */
export async function sendUpdate(endpoint: Endpoint, update: string): Promise<void> {
  const answer = await endpoint.request(requestFor(endpoint, update));
  if (!(isSuccess(answer) ?? (await parsesUpdates(endpoint))))
    throw endpoint.errorFor(answer.reply, answer.text);
}
