/** What `fixity` and `sip publish` share. */
import type { LastChecks } from '../../fixity/audit.js';
import type { Annals } from '../../service/annals.js';
import type { RecorderOptions } from '../../service/holdings/recorder.js';
import type { Command } from '../command.js';
import { addConnectionFlags, withAnnals, withScope, type ConnectionFlags } from './connection.js';
import { assignment, type Assignments } from './flags.js';

export interface CopyFlags extends ConnectionFlags {
  readonly endpoint?: string;
  readonly set?: Assignments;
  readonly json?: boolean;
}

interface CopyOptions extends RecorderOptions {
  readonly endpoint?: string;
  readonly lastChecks?: LastChecks;
}

export function addCopyFlags(command: Command): Command {
  command
    .option(
      '--endpoint <url>',
      'an S3-compatible server (default: AWS_ENDPOINT_URL_S3, AWS_ENDPOINT_URL, or Amazon)',
    )
    .option(
      '--set <key=value>',
      "a value for the profile's agents, such as implementer (repeatable)",
      assignment,
    );
  return addConnectionFlags(command);
}

export async function withCopyLog<T>(
  flags: CopyFlags,
  work: (annals: Annals, options: CopyOptions) => Promise<T>,
): Promise<T> {
  const options = { endpoint: flags.endpoint, set: Object.fromEntries(flags.set ?? []) };
  if (flags.server !== undefined) return withAnnals(flags, (annals) => work(annals, options));
  const { localAnnals } = await import('../../service/local.js');
  const { profileOf } = await import('../../service/scope.js');
  const { lastChecks } = await import('../../store/index.js');
  return withScope(flags, async (scope) => {
    const profile = await profileOf((await scope.store.collection(scope.collection)).settings);
    return work(localAnnals(scope), { ...options, profile, lastChecks: (files) => lastChecks(scope, files) });
  });
}
