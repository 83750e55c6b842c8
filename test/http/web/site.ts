import { fileURLToPath } from 'node:url';
import { join } from 'node:path';
import { signingKey } from '../../../src/service/admin/signing-key.js';
import { scratchFolder } from '../../support/scratch.js';
import { serveScratch } from '../../support/server.js';

export const EXAMPLE = fileURLToPath(new URL('../../../examples/letters.xml', import.meta.url));

/** A server, with ways to ask for a page and to post a form that do not follow redirects. */
export async function serveSite(options = {}, db = undefined) {
  const site = await serveScratch(
    { signingKey: signingKey(join(scratchFolder(), 'signing.key')), ...options },
    db,
  );
  async function ask(path, init = {}) {
    const response = await fetch(site.url + path, { redirect: 'manual', ...init });
    const html = await response.text();
    const text = html
      .replace(/<[^>]+>/g, ' ')
      .replaceAll('&quot;', '"')
      .replace(/\s+/g, ' ');
    const { status, headers } = response;
    return { status, headers, location: headers.get('location'), html, text };
  }
  const post = (path, fields = {}, headers = {}) =>
    ask(path, {
      method: 'POST',
      headers,
      body: fields instanceof FormData ? fields : new URLSearchParams(fields),
    });
  return { ...site, ask, post };
}

export async function serveExample(options = {}, db = undefined) {
  const site = await serveSite(options, db);
  await site.annals.import(EXAMPLE);
  return site;
}
