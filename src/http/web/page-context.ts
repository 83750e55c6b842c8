/** One request for a page: who asks, about which collection, and how to link from here. */
import type { FastifyRequest } from 'fastify';
import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import { DEFAULT_COLLECTION } from '../../premis/product.js';
import { ANONYMOUS } from '../../service/access/caller.js';
import { DEFAULT_SETTINGS, type Settings, type Store } from '../../store/index.js';
import { baseUrl } from '../access/base-url.js';

/** Every page has the menu of collections, so its length is bounded. */
export const COLLECTIONS_LISTED = 500;

export type UrlParameters =
  URLSearchParams | Readonly<Record<string, string | number | readonly string[] | null | undefined>>;

export interface PageContext {
  readonly caller: FastifyRequest['caller'];
  readonly collection: string;
  readonly settings: Settings;
  /** The names of the first collections that the caller may read, and of this one if it is readable. */
  readonly readable: readonly string[];
  readonly hasMoreCollections: boolean;
  readonly path: string;
  readonly query: URLSearchParams;
  /** In this collection. `audit` is reading by role, which a public collection does not grant. */
  may(role: 'audit' | 'write' | 'admin'): boolean;
  /** An address within the service. It keeps the collection, unless `parameters` names one. */
  href(path: string, parameters?: UrlParameters): string;
  /** This page with some parameters replaced. */
  here(changes?: UrlParameters): string;
}

function pairsOf(parameters: UrlParameters): [string, string][] {
  if (parameters instanceof URLSearchParams) return [...parameters];
  return Object.entries(parameters).flatMap(([name, values]) =>
    [values ?? []].flat().map((value): [string, string] => [name, String(value)]),
  );
}

/** A copy in which each of `changes` replaces the values of its name. */
export function withParameters(parameters: URLSearchParams, changes: UrlParameters): URLSearchParams {
  const names = changes instanceof URLSearchParams ? [...changes.keys()] : Object.keys(changes);
  return new URLSearchParams([
    ...[...parameters].filter(([name]) => !names.includes(name)),
    ...pairsOf(changes),
  ]);
}

/** The path under which a proxy serves Annals, or nothing. */
export function basePath(request: FastifyRequest): string {
  return baseUrl(request).replace(/^[^/]*\/\/[^/]*/, '');
}

/** Without a store, the context knows of no collections. */
export async function pageContextOf(request: FastifyRequest, store?: Store): Promise<PageContext> {
  // A request that is turned away for overload has not met the guard.
  const { caller = ANONYMOUS } = request;
  const [path = '/', ...rest] = request.url.split('?');
  const query = new URLSearchParams(rest.join('?'));
  const collection = query.get('collection') ?? DEFAULT_COLLECTION;
  const publicOr = caller.may('read') ? undefined : (caller.collections ?? []);
  const first = (await store?.collections({ limit: COLLECTIONS_LISTED + 1, publicOr })) ?? [];
  const listed = first.slice(0, COLLECTIONS_LISTED);
  const isListed = listed.some(({ name }) => name === collection);
  const unlisted = isListed ? undefined : await store?.findCollection(collection);
  if (unlisted) listed.push(unlisted);
  const readable = listed.filter(({ name, settings }) => settings.public || caller.may('read', name));
  const root = basePath(request);
  const href: PageContext['href'] = (to, parameters = {}) => {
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
    hasMoreCollections: first.length > COLLECTIONS_LISTED,
    path,
    query,
    may: (role) => caller.may(role === 'audit' ? 'read' : role, collection),
    href,
    here: (changes = {}) => href(path, withParameters(withParameters(query, { done: null }), changes)),
  };
}

export const CurrentPage = createContext<PageContext | undefined>(undefined);

export function usePageContext(): PageContext {
  const context = useContext(CurrentPage);
  if (!context) throw new Error('A part of a page was rendered outside a page context.');
  return context;
}
