/** The syntax of a `postgres://` URL, from "Connection URIs" in libpq's manual. `URL` cannot read several hosts. */
import { unescape } from 'node:querystring';
import { failure, type AnnalsError } from '../../../premis/problem.js';

const URL_PARTS = /^[a-z]+:\/\/(?:([^/?]*)@)?([^/?]*)(?:\/([^?]*))?(?:\?(.*))?$/is;
const HOST_AND_PORT = /^(?:\[([^\]]+)\]|([^:[\]]*))(?::(\d*))?$/;

export function invalidUrl(message: string): AnnalsError {
  return failure('usage', 'invalid-database-url', message);
}

/** The text is not repeated, since it may hold a password. */
function unreadable(): AnnalsError {
  return invalidUrl(
    'The PostgreSQL URL cannot be read. Write it as postgres://USER:PASSWORD@HOST:PORT/DATABASE, with any / ? # or % in the password percent-encoded.',
  );
}

function splitAt(text: string, separator: string): [string, string] {
  const at = text.indexOf(separator);
  return at < 0 ? [text, ''] : [text.slice(0, at), text.slice(at + 1)];
}

/** libpq keeps a "+" as it is, but URL encoders write one for a space. Beside a switch such as -c it can only be a space. */
function withSpaces(options: string): string {
  return options.replace(/(?<=(?:^|\+)-c)\+|\+(?=-[c-])/g, ' ');
}

/** All that the URL says, by libpq's keywords. A list of hosts or ports is joined by commas. */
export function parametersIn(url: string): Map<string, string> {
  const [whole, login = '', authority = '', path = '', query = ''] = URL_PARTS.exec(url.trim()) ?? [];
  const pairs = query
    .split('&')
    .filter(Boolean)
    .map((pair) => splitAt(pair, '='));
  // An unescaped / ? or # in a password ends the host early, and would put the password in what is shown.
  if (!whole || /#./.test(url) || path.includes('@') || pairs.some(([name]) => name.includes('@')))
    throw unreadable();
  const servers = authority.split(',').map((server) => {
    const [valid, address, name, port = ''] = HOST_AND_PORT.exec(server) ?? [];
    if (valid === undefined) throw unreadable();
    return { host: address ?? name, port };
  });
  const [user, password] = splitAt(login, ':');
  const [host, port] = [servers.map(({ host }) => host).join(), servers.map(({ port }) => port).join()];
  const parts = Object.entries({ user, password, host, port, dbname: path }).filter(
    ([, value]) => value !== '',
  );
  return new Map(
    [...parts, ...pairs].map(([name, value]) => [
      unescape(name),
      unescape(name === 'options' ? withSpaces(value) : value),
    ]),
  );
}
