import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { auditFixity } from '../../src/fixity/audit.js';
import { ingest } from '../../src/ingest/ingest.js';
import { publishSip } from '../../src/publish/publish.js';
import { createCollection } from '../../src/service/admin/collections.js';
import { loadShippedProfile } from '../../src/service/profile-files.js';
import { lastChecks } from '../../src/store/holdings/queries/last-checks.js';
import { RAZU, virusDatabase } from './deliveries.js';
import { scratchFolder, writeFiles } from './scratch.js';
import { openScratch } from './stores.js';

export function flipBit(file) {
  const bytes = readFileSync(file);
  bytes[0] ^= 1;
  writeFileSync(file, bytes);
}

/** A store with a collection of this profile, and ways to make, publish and audit SIPs in it. */
export async function archive(profile = 'premis') {
  const root = scratchFolder();
  const opened = await openScratch(join(root, 'annals.db'));
  const scope = { ...opened.scope, collection: 'main' };
  await createCollection(scope, { profile: await loadShippedProfile(profile) });
  const annals = opened.annals.collection('main');
  const needs = { razu: { ...RAZU, virusDb: virusDatabase(root) }, bl: { virusDb: virusDatabase(root) } };
  let made = 0;
  return {
    root,
    db: opened.db,
    scope,
    annals,
    async sip(files = { 'a.txt': 'alpha', 'sub/b.txt': 'beta' }, options = {}) {
      const out = join(root, 'sips', `sip${(made += 1)}`);
      const source = writeFiles(join(root, `in${made}`), files);
      await ingest(annals, source, { out, tools: profile in needs, ...needs[profile], ...options });
      return out;
    },
    audit: (paths, options = {}) =>
      auditFixity(annals, [paths].flat(), { lastChecks: (copies) => lastChecks(scope, copies), ...options }),
    publish: (sip, to, options = {}) => publishSip(annals, sip, { to: [to].flat(), ...options }),
    /** The events of a type that name a copy, oldest first. */
    async about(type, log = annals) {
      const { events } = await log.query({ type }, { order: 'oldest', limit: 5000 });
      return events.filter(({ details }) => details?.[0].text.startsWith('Copy: '));
    },
  };
}

/** What each event says, by the identifier of its object. A later event replaces an earlier one. */
export const findings = (events) =>
  Object.fromEntries(
    events.map(({ objects, normalized, outcomes }) => [
      objects[0].value,
      `${normalized.outcome}: ${outcomes[0].details[0].text}`,
    ]),
  );
