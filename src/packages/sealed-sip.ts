import { AnnalsError, failure, isError } from '../premis/problem.js';
import type { Sip } from './sip.js';
import { readSip } from './read-sip.js';
import { verifySip } from './verify-sip.js';

/** For what sends a SIP elsewhere. It reads every byte, and throws unless the SIP is sealed and intact. */
export async function soundSip(folder: string): Promise<Sip> {
  if (!(await readSip(folder)).sealed) {
    const message = 'The SIP is not sealed, so it may still change. Run "annals sip seal" first.';
    throw failure('input', 'sip-open', message, { file: folder });
  }
  const { valid, sip, problems } = await verifySip(folder);
  if (valid) return sip;
  throw new AnnalsError('input', problems.filter(isError));
}
