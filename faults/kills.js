import { randomInt } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import { audit } from './audit.js';
import { startService } from './service.js';
import { Traffic } from './traffic.js';

/** Kills the service at random moments while it is being written to. */
export async function killRepeatedly(db, kills) {
  const traffic = new Traffic([]);
  try {
    for (let kill = 0; kill < kills; kill += 1) {
      const service = await startService(db);
      traffic.urls = [service.url];
      await traffic.flowing();
      await setTimeout(randomInt(200));
      traffic.urls = [];
      await service.stop('SIGKILL');
    }
  } finally {
    await traffic.stop();
  }
  return audit(db, traffic);
}
