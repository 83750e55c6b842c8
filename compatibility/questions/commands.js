// The commands that read and change a store. Each takes a process, so those that only print what the library and
// the routes have given on both engines are run on one.
import { uuid } from '../inputs.js';
import { PASSWORD } from '../make-store.js';
import { basic } from './api.js';

const remotely = (session) => ({ env: { ANNALS_TOKEN: session.facts.adminToken, ANNALS_DB: undefined } });

export async function readCommands(session, { database, outside }) {
  await session.run('undo --list --json');
  await session.run('user list --json');
  await session.run('token list --json');
  await session.run('push --elasticsearch {outside} --json');
  await session.run('push --sparql {outside}/update --graph urn:graph --collection open');
  await session.call('what was pushed', () => outside.takePushed());
  if (database.name !== 'SQLite') return;
  for (const line of [
    'query',
    'query --type fix --outcome success --since 2020 --until 2024 --limit 3 --json',
    'query --agent scanner --object img1 --package box-1 --identifier {event} --text fixity --count',
    'query --recorded-since 2023 --recorded-until 2023 --to csv --server {server}',
    'history ark:/99999/letter1',
    'history --package box-1 --to jsonl',
    'export --to mets --package letters --profile bl',
    'agent list',
    'agent show scanner --json',
    'collection list',
    'collection show own --json',
    'undo --list',
    'token list',
    'checkpoint',
    'checkpoint --key',
    'prove {amended}',
    'prove --from {earlySize} --size {lastSize}',
  ]) {
    await session.run(line, remotely(session));
  }
  await session.run('log --after 2 --limit 200', { exact: true });
  for (const line of [
    'report failures',
    'report fixity --collection premis',
    'report completeness --profile razu --to csv',
    'report agents --json',
    'restore backup.jsonl.gz',
  ]) {
    await session.run(line, { fails: true });
  }
}

export async function writeCommands(session, { database }) {
  await session.run('redact {stamped} --reason Request --json');
  await session.run('reindex --collection own --json');
  if (database.name !== 'SQLite') return;
  for (const line of [
    `record --type replication --outcome success --object a --agent b --package c --detail d --note e --date 2020-05-05T05:05:05 --timezone Europe/Oslo --identifier ${uuid(60)} --json`,
    'record --type validation --object a --server {server} -- echo checked',
    'query --object a --json',
    'agent create cli --name "By command" --type software --version 1 --note Note --json',
    'agent set cli --version 2 --reason Upgrade',
    'agent retract cli',
    'collection create maps --profile razu --timezone Europe/Oslo --public --fixity-interval 7 --fixity-grace 1',
    'collection set maps --no-public --json',
  ]) {
    await session.run(line, remotely(session));
  }
  await changeAccounts(session);
}

async function changeAccounts(session) {
  const token = await session.run('token create operator-2 --role read --expires 2999-01-01', {
    varying: [/(?<=annals_)[\w-]+/g],
  });
  session.facts.newToken = token.trim();
  await session.request('GET /api/v1/collection', { as: 'newToken', label: 'with a new token' });
  await session.run('token revoke operator-2');
  await session.request('GET /api/v1/collection', {
    as: 'newToken',
    label: 'with a token revoked since',
    fails: true,
  });
  await session.run('user create typist --role write', { input: PASSWORD });
  await session.run('user password typist', { input: 'another password' });
  await session.request('GET /api/v1/collection', {
    ...basic('typist', 'another password'),
    label: 'with a new password',
  });
  await session.run('user set typist --role read --collection own');
  await session.run('user remove typist');
}
