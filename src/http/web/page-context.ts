/** One request for a page: who asks, about which collection, and how to link from here. */
import type { FastifyRequest } from 'fastify';
import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import { DEFAULT_COLLECTION } from '../../premis/product.js';
import { ANONYMOUS } from '../../service/access/caller.js';
import { DEFAULT_SETTINGS, type Collection, type Settings } from '../../store/index.js';
import { baseUrl } from '../access/base-url.js';

export type Parameters =
  URLSearchParams | Readonly<Record<string, string | number | readonly string[] | null | undefined>>;

export interface Visit {
  readonly caller: FastifyRequest['caller'];
  readonly collection: string;
  readonly settings: Settings;
  /** The names of the collections that the caller may read. */
  readonly readable: readonly string[];
  readonly path: string;
  readonly query: URLSearchParams;
  /** In this collection. `audit` is reading by role, which a public collection does not grant. */
  may(role: 'audit' | 'write' | 'admin'): boolean;
  /** An address within the service. It keeps the collection, unless `parameters` names one. */
  href(path: string, parameters?: Parameters): string;
  /** This page with some parameters replaced. */
  here(changes?: Parameters): string;
}

function pairsOf(parameters: Parameters): [string, string][] {
  if (parameters instanceof URLSearchParams) return [...parameters];
  return Object.entries(parameters).flatMap(([name, values]) =>
    [values ?? []].flat().map((value): [string, string] => [name, String(value)]),
  );
}

/** A copy in which each of `changes` replaces the values of its name. */
export function changed(parameters: URLSearchParams, changes: Parameters): URLSearchParams {
  const names = changes instanceof URLSearchParams ? [...changes.keys()] : Object.keys(changes);
  return new URLSearchParams([
    ...[...parameters].filter(([name]) => !names.includes(name)),
    ...pairsOf(changes),
  ]);
}

/** The path under which a proxy serves Annals, or nothing. */
export function rootOf(request: FastifyRequest): string {
  return baseUrl(request).replace(/^[^/]*\/\/[^/]*/, '');
}

export function visitOf(request: FastifyRequest, collections: readonly Collection[]): Visit {
  // A request that is turned away for overload has not met the guard.
  const { caller = ANONYMOUS } = request;
  const [path = '/', ...rest] = request.url.split('?');
  const query = new URLSearchParams(rest.join('?'));
  const collection = query.get('collection') ?? DEFAULT_COLLECTION;
  const readable = collections.filter(({ name, settings }) => settings.public || caller.may('read', name));
  const root = rootOf(request);
  const href: Visit['href'] = (to, parameters = {}) => {
    const search = new URLSearchParams(pairsOf(parameters));
    if (!search.has('collection')) search.set('collection', collection);
    search.delete('collection', DEFAULT_COLLECTION);
    return `${root}${to}${search.size > 0 ? '?' : ''}${search.toString()}`;
  };
  return {
    caller,
    collection,
    settings: readable.find(({ name }) => name === collection)?.settings ?? DEFAULT_SETTINGS,
    readable: readable.map(({ name }) => name),
    path,
    query,
    may: (role) => caller.may(role === 'audit' ? 'read' : role, collection),
    href,
    here: (changes = {}) => href(path, changed(changed(query, { done: null }), changes)),
  };
}

export const VisitContext = createContext<Visit | undefined>(undefined);

export function useVisit(): Visit {
  const visit = useContext(VisitContext);
  if (!visit) throw new Error('A part of a page was rendered outside a visit.');
  return visit;
}
