/** One line of output from clamscan or clamdscan, or one reply from clamd. */

export interface ResultLine {
  readonly path: string;
  /** `not-scanned`: ClamAV passed the file over, or could not see into it. `error`: it could not read it. */
  readonly status: 'clean' | 'infected' | 'not-scanned' | 'error';
  /** The name of what was found, or the reason. */
  readonly detail?: string;
}

export const SUMMARY_LINE = /^-+ SCAN SUMMARY -+$/;

/** These alerts say that ClamAV could not look, and not that it found something. */
const BLIND_SPOT = /^Heuristics\.(Limits\.Exceeded|Encrypted)\b/;
const PASSED_OVER = /^(Empty file|Symbolic link|Excluded\b.*|Not supported file type.*)$/;
const SYSTEM_ERROR =
  /^(No such file or directory|(Access|Permission) denied\.?|Can't .+|Input\/output error)$/;
const LOG_MESSAGE = /^(LibClamAV \w+|WARNING|ERROR): /;

function statusOf(said: string): Omit<ResultLine, 'path'> | undefined {
  if (said === 'OK') return { status: 'clean' };
  if (said.endsWith(' FOUND')) {
    const detail = said.slice(0, -' FOUND'.length);
    return { status: BLIND_SPOT.test(detail) ? 'not-scanned' : 'infected', detail };
  }
  const detail = said.replace(/\.? ERROR$/, '');
  if (PASSED_OVER.test(detail)) return { status: 'not-scanned', detail };
  return detail !== said || SYSTEM_ERROR.test(said) ? { status: 'error', detail } : undefined;
}

/** A path can hold `: `, so without `knownPath` it is taken to reach to the last one. */
export function parseResultLine(line: string, knownPath?: string): ResultLine | undefined {
  const text = line.replace(/\0$/, '').trimEnd();
  if (knownPath !== undefined && !text.startsWith(`${knownPath}: `)) return undefined;
  // clamd puts the call that failed between the path and the cause.
  const failedCall = text.endsWith(' ERROR') ? text.search(/: (?:[\w ]+ failure|\w+\(\) failed): /) : -1;
  const end = knownPath?.length ?? (failedCall > 0 ? failedCall : text.lastIndexOf(': '));
  const result = end > 0 ? statusOf(text.slice(end + 2)) : undefined;
  // `WARNING: x: Can't access file` repeats a result, and is none itself.
  if (knownPath === undefined && result?.status === 'error' && LOG_MESSAGE.test(text)) return undefined;
  return result && { path: text.slice(0, end), ...result };
}
