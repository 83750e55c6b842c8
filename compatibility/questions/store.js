// The order of the questions about a store. Reads come first, while both stores are the same to the byte.
import { readApi, writeApi } from './api.js';
import { readCommands, writeCommands } from './commands.js';
import { backUp, checkEvidence, checkGrowth, restoreBackup } from './evidence.js';
import { importFiles } from './imports.js';
import { readLibrary, writeLibrary } from './library.js';
import { readPages, writePages } from './pages.js';
import { askBehindProxy, readProtocols, writeProtocols } from './protocols.js';
import { readSips, writeSips } from './sips.js';

export async function askAboutStore(session, context) {
  await checkEvidence(session);
  await restoreBackup(session, context);
  await backUp(session);
  await askBehindProxy(session);
  await session.serve();
  for (const ask of [readLibrary, readApi, readProtocols, readPages, readCommands, readSips])
    await ask(session, context);
  for (const ask of [writeLibrary, writeApi, writeProtocols, writeCommands, writeSips, writePages])
    await ask(session, context);
  await importFiles(session, context);
  await checkGrowth(session, context);
  await session.call('stop the server', () => session.stop());
}
