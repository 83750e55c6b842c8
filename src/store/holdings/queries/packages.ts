import { isGlobal } from '../../../premis/identifiers.js';
import { sampleEvents } from '../../events/event-pages.js';
import type { Criteria } from '../../events/planner/selection.js';
import type { View } from '../../log/collections.js';
import { MOST_PACKAGES, objectKey } from '../facts/facts.js';
import { Subjects } from '../subjects.js';

/** Up to this many events are simply read. */
const FEW_EVENTS = 1000;
const ALL_EVENTS = 2 ** 30;

/** The packages of some objects, without reading their events. Nothing if the holdings do not list them all. */
async function listedPackages(view: View, objects: readonly string[]): Promise<string[] | undefined> {
  if (!objects.every(isGlobal)) return undefined;
  const subjects = await new Subjects(view).load(objects.map((value) => objectKey(value, undefined)));
  const lists = subjects.map(({ facts }) => facts.packages);
  return lists.every(({ length }) => length < MOST_PACKAGES) ? lists.flat() : undefined;
}

/** Every package that the events name, with repeats. Each of the criteria has objects, and one package or none. */
export async function packagesOfEvents(
  view: View,
  anyOf: readonly Criteria[],
): Promise<(string | undefined)[]> {
  const read = (some: readonly Criteria[], limit: number) =>
    sampleEvents(view, some, { order: 'oldest', limit }, (event) => event.package);
  const { picked, more } = await read(anyOf, FEW_EVENTS);
  const found = [picked];
  for (const criteria of more ? anyOf : []) {
    const listed = !criteria.packages && (await listedPackages(view, criteria.objects ?? []));
    found.push(listed || (await read([criteria], criteria.packages ? 1 : ALL_EVENTS)).picked);
  }
  return found.flat();
}
