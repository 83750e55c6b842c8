// SIPs that the released version made are read whole, and new ones are made alike.
// What does not depend on the engine is asked beside PostgreSQL, whose run is the shorter.
import { readFileSync } from 'node:fs';
import { filesIn } from '../inputs.js';
import { ingestOptions, openStore, SIP_PROFILES } from '../make-store.js';
import { ANY_UUID, DIGEST } from '../masks.js';
import { collect, parsed } from '../session.js';

const PROFILES = Object.keys(SIP_PROFILES);
/**
 * New metadata files hold new ids, so their digests are new; those of delivered files are not masked. In PREMIS 2, a
 * step that passes a whole second has a range for its time, which also changes the size of the bag.
 */
const IN_NEW_SIP = [
  DIGEST,
  /(?<=Bagging-Date: )[\d-]+/g,
  /(?<=Payload-Oxum: )\d+/g,
  /(?<=<premis:eventDateTime>)[^<]+/g,
];

export async function readSips(session, { database, outside }) {
  if (database.name !== 'PostgreSQL') return;
  for (const profile of PROFILES) await session.run(`sip verify sips/${profile} --json`);
  await session.run('sip verify copies/damaged', { fails: true });
  await session.run('push sips/razu --elasticsearch {outside} --index sips --restart');
  await session.call('what was pushed of a SIP', () => outside.takePushed());
}

/** Of one file, since several are received in parallel and logged in any order. */
async function ingestEachLayout(session, annals) {
  for (const profile of PROFILES) {
    const [collection, options] = [
      annals.collection(profile),
      ingestOptions(session, profile, `new/${profile}`),
    ];
    await session.call(`ingest(${profile})`, () =>
      session.library.ingest(collection, session.path('delivery/letter.txt'), options),
    );
    const file = (name) => [name, parsed(readFileSync(`${options.out}/${name}`, 'utf8'))];
    await session.call(
      `the files of a new ${profile} SIP`,
      () => Object.fromEntries(filesIn(options.out).map(file)),
      { varying: IN_NEW_SIP },
    );
    await session.call(
      `the events of a new ${profile} SIP`,
      async () => (await collection.stats({ package: options.set.package })).types,
    );
  }
}

/** Files are checked in parallel, so the order of their events is left out. */
async function eventsOfCopies(annals) {
  const records = await collect(annals.collection('premis').export());
  const key = ({ type, objects, details }) => JSON.stringify([type, objects, details]);
  const events = records.filter(({ kind }) => kind === 'event').map(({ sequence, ...event }) => event);
  return events.sort((one, other) => key(one).localeCompare(key(other)));
}

export async function writeSips(session, { database }) {
  await session.run('fixity copies --due --collection premis --json', { fails: true });
  await session.run('sip edit draft letter.txt --set title=Edited --reason Donor --collection premis --json');
  await session.run('sip seal draft --collection premis');
  const annals = await openStore(session);
  try {
    await session.call('the events after a check and a seal', () => eventsOfCopies(annals), {
      varying: [DIGEST, ANY_UUID],
    });
    if (database.name !== 'PostgreSQL') return;
    await session.run('sip verify draft');
    await session.run('sip edit sips/premis letter.txt --set title=Late --collection premis', {
      fails: true,
    });
    await session.run('sip publish sips/razu --to copies/flat --collection razu --json');
    await session.run('fixity sips --max-time 1h --collection open');
    await session.run(
      'ingest delivery --out new/by-command --package by-command --no-tools --signatures pronom --digest sha1 --collection connect',
    );
    await ingestEachLayout(session, annals);
  } finally {
    await annals.close();
  }
}
