import { statusOfObjects, type ObjectStatus, type View } from '../../store/index.js';
import { historyQueryOf, type HistorySubject } from '../events/history.js';
import { profileOf, type Scope } from '../scope.js';

/** The objects and packages that a history may be of. */
async function candidatesOf(view: View, asked: HistorySubject) {
  const { subject, packages } = await historyQueryOf(view, asked);
  const [object, within] = [asked.object, asked.package].map((value) => value?.trim() || undefined);
  if (object === undefined) return { objects: [], packages };
  const described = subject.flatMap(({ identifiers = [], package: name }) =>
    identifiers.map(({ value }) => ({ value, package: name })),
  );
  const linked = [within, ...packages].map((name) => ({ value: object, package: name }));
  return { objects: [...described, ...linked], packages: within === undefined ? [object] : [] };
}

/** What the reports say of one object or package, which is found as the subject of a history is. */
export function objectStatus({ store, collection }: Scope, asked: HistorySubject): Promise<ObjectStatus> {
  return store.read(collection, async (view) =>
    statusOfObjects(
      view,
      store.now(),
      await profileOf(view.collection.settings),
      await candidatesOf(view, asked),
    ),
  );
}
