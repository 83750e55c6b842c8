/** The paths and identifiers that a plan gives to files. */
import type { FileRole } from '../packages/sip.js';
import { isUri } from '../premis/identifiers.js';
import type { Identifier } from '../premis/model.js';
import { AnnalsError, error, failure, quote, type OwnProblem } from '../premis/problem.js';
import { fillTemplate, identifierFrom, type NamingScheme } from '../profiles/template.js';
import {
  baseName,
  collisionKey,
  fileExtension,
  parentFolders,
  quoteName,
  staysInside,
  storablePath,
  withSuffix,
} from '../storage/file-names.js';
import type { IngestItem } from './journal.js';

export type NamedItem = Pick<
  IngestItem,
  'number' | 'uuid' | 'name' | 'originalName' | 'derivedFrom' | 'metadata'
>;

export function roleOf(item: NamedItem): FileRole {
  return item.derivedFrom === undefined ? 'source' : 'derivative';
}

/** Where in the SIP the item lies, or its metadata file. */
export function pathInSip({ settings, values }: NamingScheme, item: NamedItem, role = roleOf(item)): string {
  const { uuid, name: path } = item;
  const number = String(item.number);
  const own = { number, uuid, path, name: baseName(path), extension: fileExtension(path) };
  return fillTemplate(settings.paths[role], [own, values]);
}

export function identifierInSip(plan: NamingScheme, item: NamedItem, role = roleOf(item)): Identifier {
  const { file, metadata = file } = plan.settings.identifiers;
  const [template, uuid] = role === 'metadata' ? [metadata, item.metadata?.uuid] : [file, item.uuid];
  const stored = pathInSip(plan, item, role);
  const path = template.type === 'URI' ? stored.split('/').map(encodeURIComponent).join('/') : stored;
  const own = { number: String(item.number), uuid, path, name: baseName(path) };
  return identifierFrom(template, [own, plan.values]);
}

/** Tries the templates on a sample, so that a value that makes an invalid path or URI stops the ingest at once. */
export function checkNaming(scheme: NamingScheme): void {
  const { settings, values } = scheme;
  const sample = { number: 1, uuid: values.uuid ?? '', name: 'a.txt', originalName: 'a.txt' };
  const refuse = (what: string) =>
    failure('usage', 'invalid-setting', `The settings give ${what}. Check the values given with --set.`);
  const paths = [
    ...(['source', 'derivative', 'metadata'] as const).map((role) => pathInSip(scheme, sample, role)),
    fillTemplate(settings.paths.log, values),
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
export class TakenPaths {
  readonly #scheme: NamingScheme;
  readonly #files = new Map<string, string>();
  readonly #folders = new Map<string, string>();

  constructor(scheme: NamingScheme, taken: Iterable<NamedItem> = []) {
    this.#scheme = scheme;
    for (const item of taken) this.#take(item);
  }

  #keysOf(item: NamedItem): string[] {
    return [roleOf(item), 'metadata' as const].map((role) =>
      collisionKey(pathInSip(this.#scheme, item, role)),
    );
  }

  #take(item: NamedItem): void {
    for (const key of this.#keysOf(item)) {
      this.#files.set(key, item.originalName);
      for (const folder of parentFolders(key)) this.#folders.set(folder, item.originalName);
    }
  }

  #clashOf(item: NamedItem): string | undefined {
    const clashes = this.#keysOf(item).flatMap((key) => [
      this.#files.get(key) ?? this.#folders.get(key),
      ...parentFolders(key).map((folder) => this.#files.get(folder)),
    ]);
    return clashes.find((name) => name !== undefined);
  }

  /** Gives the item a free name, and tells whose name it would otherwise have had. */
  claim<T extends Omit<NamedItem, 'name'>>(
    item: T,
  ): { readonly named: T & NamedItem; readonly clashesWith?: string } {
    const name = storablePath(item.originalName);
    const clashesWith = this.#clashOf({ ...item, name });
    const apart = (segment: string) => withSuffix(segment, `~${item.number}`);
    const choices = clashesWith === undefined ? [name] : [apart(name), name.split('/').map(apart).join('/')];
    const named = choices
      .map((choice) => ({ ...item, name: choice }))
      .find((choice) => !this.#clashOf(choice));
    if (!named)
      throw new AnnalsError('input', [collisionProblem(item.originalName, clashesWith ?? '', 'Rename one.')]);
    this.#take(named);
    return { named, clashesWith };
  }
}

export function collisionProblem(name: string, clashesWith: string, cure: string): OwnProblem {
  const forms = name.normalize() === clashesWith.normalize() ? ', in two Unicode spellings,' : '';
  const message = `${quoteName(name)} and ${quoteName(clashesWith)}${forms} would take the same place on some file systems. ${cure}`;
  return error('name-collision', message);
}
