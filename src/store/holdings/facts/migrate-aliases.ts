/** Format 2 listed every identifier of an object with every other, which is quadratic. See `Facts.aliases`. */
import type { Session } from '../../engines/engine.js';
import { sql } from '../../engines/sql.js';
import { describing } from '../../events/descriptions.js';
import { listCollections, type View } from '../../log/collections.js';
import { serializedState, Subjects, type Subject } from '../subjects.js';
import { TableChanges } from '../table-changes.js';
import { SUBJECTS } from '../tables.js';
import { FactCollector, subjectsOf } from './collector.js';
import { noFacts } from './facts.js';
import { versionsWith } from './subject-records.js';

const SUBJECTS_AT_ONCE = 500;

async function rewriteAliases(view: View, subjects: readonly Subject[]): Promise<void> {
  const mentions = subjects.map(({ facts }) => ({ value: facts.value, package: facts.packages[0] }));
  const refs = new Set((await describing(view, 'object', mentions)).flat());
  const described = new Map(subjects.map(({ key }) => [key, noFacts()]));
  const collector = new FactCollector(view.collection);
  for await (const version of versionsWith(view, [...refs]))
    collector.observe(version, subjectsOf(version.entry.record), (key) => described.get(key));
  const changes = new TableChanges(SUBJECTS, view.collection.number);
  for (const subject of subjects) {
    const facts = { ...subject.facts, aliases: described.get(subject.key)?.aliases ?? [] };
    const state = serializedState({ ...subject, facts }, subject.stored.assessment);
    if (state !== undefined && state !== subject.stored.state) changes.put(subject.key, state);
  }
  await changes.save(view);
}

export async function migrateAliases(session: Session): Promise<void> {
  for (const collection of await listCollections(session)) {
    const view = { session, collection };
    for (let after: string | undefined = ''; after !== undefined;) {
      const rows: { key: string }[] = await session.all(sql`
        SELECT key FROM subjects WHERE collection = ${collection.number} AND key > ${after}
        ORDER BY key LIMIT ${SUBJECTS_AT_ONCE}`);
      const subjects = await new Subjects(view).load(rows.map(({ key }) => key));
      // Two identifiers name each other in both formats.
      await rewriteAliases(
        view,
        subjects.filter(({ facts }) => facts.aliases.length > 1),
      );
      after = rows[SUBJECTS_AT_ONCE - 1]?.key;
    }
  }
}
