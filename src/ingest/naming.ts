/** The paths and identifiers that a plan gives to files. */
import type { FileRole } from '../packages/sip.js';
import { isUri } from '../premis/identifiers.js';
import type { Identifier } from '../premis/model.js';
import { AnnalsError, error, failure, quote, type Problem } from '../premis/problem.js';
import { fill, identifierFrom, type NamingScheme } from '../profiles/template.js';
import {
  baseName,
  collisionKey,
  extensionOf,
  foldersOf,
  quoteName,
  staysInside,
  storable,
  withAddition,
} from '../storage/file-names.js';
import type { Item } from './journal.js';

export type Named = Pick<Item, 'number' | 'uuid' | 'name' | 'originalName' | 'derivedFrom'>;

export function roleOf(item: Named): FileRole {
  return item.derivedFrom === undefined ? 'source' : 'derivative';
}

/** Where in the SIP the item lies, or its metadata file. */
export function pathOf({ settings, values }: NamingScheme, item: Named, role = roleOf(item)): string {
  const { number, uuid, name } = item;
  const own = {
    number: String(number),
    uuid,
    path: name,
    name: baseName(name),
    extension: extensionOf(name),
  };
  return fill(settings.paths[role], [own, values]);
}

export function identifierOf(
  plan: NamingScheme,
  item: Named & Pick<Item, 'metadata'>,
  role = roleOf(item),
): Identifier {
  const { file, metadata = file } = plan.settings.identifiers;
  const [template, uuid] = role === 'metadata' ? [metadata, item.metadata?.uuid] : [file, item.uuid];
  const stored = pathOf(plan, item, role);
  const path = template.type === 'URI' ? stored.split('/').map(encodeURIComponent).join('/') : stored;
  return identifierFrom(template, [
    {
      number: String(item.number),
      uuid,
      path,
      name: baseName(path),
    },
    plan.values,
  ]);
}

/** Tries the templates on a sample, so that a value that spoils a name or a URI stops the ingest at once. */
export function checkNaming(scheme: NamingScheme): void {
  const { settings, values } = scheme;
  const sample = { number: 1, uuid: values.uuid ?? '', name: 'a.txt', originalName: 'a.txt' };
  const refuse = (what: string) =>
    failure('usage', 'invalid-setting', `The settings give ${what}. Check the values given with --set.`);
  const paths = [
    ...(['source', 'derivative', 'metadata'] as const).map((role) => pathOf(scheme, sample, role)),
    fill(settings.paths.log, values),
  ];
  for (const path of paths) {
    const fits = settings.layout === 'bag' ? path.startsWith('data/') : /^[^\s/\\]+$/.test(path);
    if (!fits || !staysInside(path))
      throw refuse(`the path ${quote(path)}, which a ${settings.layout} SIP cannot have`);
  }
  const isFlat = settings.layout === 'flat';
  if (isFlat && !(paths.at(-1)?.endsWith('.eventlog.json') && settings.digests.includes('md5'))) {
    throw refuse('a flat SIP without md5 among its digests, or without a log named NAME.eventlog.json');
  }
  const any = { ...values, number: '1', path: 'a', name: 'a', version: '1', hash: '0' };
  for (const template of Object.values(settings.identifiers).filter((given) => given !== false)) {
    const { type, value } = identifierFrom(template, any);
    if (type === 'URI' && !(isUri(value) && URL.canParse(value)))
      throw refuse(`${quote(value)}, which is no URI`);
  }
}

/** The paths that are taken in a SIP, as any file system would compare them. */
export class Paths {
  readonly #scheme: NamingScheme;
  readonly #files = new Map<string, string>();
  readonly #folders = new Map<string, string>();

  constructor(scheme: NamingScheme, taken: Iterable<Named> = []) {
    this.#scheme = scheme;
    for (const item of taken) this.#take(item);
  }

  #keysOf(item: Named): string[] {
    return [roleOf(item), 'metadata' as const].map((role) => collisionKey(pathOf(this.#scheme, item, role)));
  }

  #take(item: Named): void {
    for (const key of this.#keysOf(item)) {
      this.#files.set(key, item.originalName);
      for (const folder of foldersOf(key)) this.#folders.set(folder, item.originalName);
    }
  }

  #rivalOf(item: Named): string | undefined {
    const rivals = this.#keysOf(item).flatMap((key) => [
      this.#files.get(key) ?? this.#folders.get(key),
      ...foldersOf(key).map((folder) => this.#files.get(folder)),
    ]);
    return rivals.find((rival) => rival !== undefined);
  }

  /** Gives the item a free name, and tells whose name it would otherwise have had. */
  claim<T extends Omit<Named, 'name'>>(item: T): { readonly named: T & Named; readonly rival?: string } {
    const name = storable(item.originalName);
    const rival = this.#rivalOf({ ...item, name });
    const apart = (segment: string) => withAddition(segment, `~${item.number}`);
    const choices = rival === undefined ? [name] : [apart(name), name.split('/').map(apart).join('/')];
    const named = choices
      .map((choice) => ({ ...item, name: choice }))
      .find((choice) => !this.#rivalOf(choice));
    if (!named) throw new AnnalsError('input', [collision(item.originalName, rival ?? '', 'Rename one.')]);
    this.#take(named);
    return { named, rival };
  }
}

export function collision(name: string, rival: string, cure: string): Problem {
  const forms = name.normalize() === rival.normalize() ? ', in two Unicode spellings,' : '';
  const message = `${quoteName(name)} and ${quoteName(rival)}${forms} would take the same place on some file systems. ${cure}`;
  return error('name-collision', message);
}
