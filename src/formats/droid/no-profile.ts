/** What DROID prints without a profile: its settings, then `path,PUID` for each identification. */
import type { Finding, FindingReader } from '../finding.js';
import { splitLines, textOf } from '../text.js';
import { cutWithinLine, malformedReport, reportedTime, unendedLine } from '../tool-report.js';

const RESULT = /^(.+),((?:x-)?fmt\/\d+|Unknown)$/;
const SIGNATURE_FILE = /^(?:Binary|Container) signature file: (?:.*[\\/])?(.+)$/;
const SETTING = /^[A-Z][a-z ]+: /;

export const noProfileFindings: FindingReader = async function* (source, options) {
  const text = await textOf(source, options.encoding);
  yield* text.problems;
  const time = reportedTime(undefined, options);
  let version: string | undefined;
  let signatureFiles: string[] = [];
  let pending: Finding | undefined;
  let line = 0;

  for await (const written of splitLines(text.open())) {
    line += 1;
    const content = written.trim();
    const banner = NO_PROFILE_BANNER.exec(content);
    const [, path, puid] = RESULT.exec(content) ?? [];
    if (banner) {
      [version, signatureFiles] = [banner[1], []];
    } else if (path !== undefined) {
      const formats = puid === 'Unknown' ? [] : [{ registry: 'PRONOM', key: puid }];
      if (pending?.path === path) {
        pending = { ...pending, formats: [...pending.formats, ...formats] };
        continue;
      }
      if (pending) yield pending;
      const tool = { name: 'DROID', version, signatures: signatureFiles.join('; ') };
      pending = { path, formats, digests: [], warnings: [], errors: [], tool, time, line };
    } else if (SETTING.test(content)) {
      signatureFiles.push(...(SIGNATURE_FILE.exec(content)?.slice(1) ?? []));
    } else if (content !== '') {
      throw malformedReport('This line is cut short, or is not a path and a PUID.', line);
    }
  }
  // `fmt/16` might be what is left of `fmt/163`.
  if (/\S$/.test(await unendedLine(text))) throw cutWithinLine(line);
  if (pending) yield pending;
};

export const NO_PROFILE_BANNER = /^DROID (\S+) No Profile mode/;
