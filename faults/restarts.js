import { randomInt } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import { audit } from './audit.js';
import { startService } from './service.js';
import { Traffic } from './traffic.js';

/** Follows `/log?after=` on the instances in turn. The function that is returned lets it catch up, and gives its lines. */
function harvest(urls) {
  const lines = [];
  let finishing = false;
  async function follow() {
    for (let turn = 0; ; turn += 1) {
      const last = finishing;
      const after = JSON.parse(lines.at(-1) ?? '{}').sequence ?? 0;
      const page = await fetch(`${urls[turn % urls.length]}/api/v1/log?after=${after}&limit=1000`)
        .then((response) => (response.ok ? response.text() : ''))
        .catch(() => '');
      lines.push(...page.split('\n').slice(0, -1));
      if (page === '' && last) return lines;
      if (page === '') await setTimeout(25);
    }
  }
  const following = follow();
  return () => {
    finishing = true;
    return following;
  };
}

/** Crashes and stops PostgreSQL in turn, under two instances that are never restarted. */
export async function restartPostgres(server, restarts) {
  const db = await server.createDatabase();
  const services = await Promise.all([startService(db), startService(db)]);
  const traffic = new Traffic(services.map(({ url }) => url));
  const finishHarvest = harvest(traffic.urls);
  let harvested;
  try {
    await traffic.flowing();
    for (let restart = 0; restart < restarts; restart += 1) {
      await setTimeout(randomInt(500));
      await server.stop(restart % 2 === 0 ? 'immediate' : 'fast');
      await traffic.refusedWith('503 database-unavailable');
      await server.start();
      await traffic.flowing();
    }
  } finally {
    await traffic.stop().finally(async () => (harvested = await finishHarvest()));
  }
  for (const service of services) await service.stop();
  return audit(db, traffic, harvested);
}
