import { failure } from '../../premis/problem.js';

/** A `postgres://` URL without its user, password and parameters. Only this form may be shown. */
export function shownAddress(location: string): string {
  const url = URL.parse(location.replace(/@(?=\/)/, '@localhost'));
  // An unescaped / ? or # in a password ends the host early, and would put the password in the path.
  if (!url || url.hash || url.pathname.includes('@') || [...url.searchParams.keys()].join().includes('@')) {
    const message =
      'The PostgreSQL URL cannot be read. Write it as postgres://USER:PASSWORD@HOST:PORT/DATABASE, with any / ? # or % in the password percent-encoded.';
    throw failure('usage', 'invalid-database-url', message);
  }
  return `postgres://${url.searchParams.get('host') ?? url.host}${url.pathname}`;
}
