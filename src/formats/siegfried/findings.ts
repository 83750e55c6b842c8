import { compact, type FileFormat } from '../../premis/model.js';
import type { Problem } from '../../premis/problem.js';
import { algorithmIn, reportedDigest, type Finding, type FindingReader } from '../finding.js';
import type { ReadOptions } from '../format.js';
import { isObject, type JsonObject } from '../json/values.js';
import { headOf } from '../source.js';
import { sampleText } from '../text.js';
import {
  cutShort,
  malformedReport,
  reportedSize,
  reportedTime,
  sizeProblems,
  type Tool,
} from '../tool-report.js';
import { YAML_OPENING } from './recognise.js';
import { csvResults, jsonResults, yamlResults, type SiegfriedResult } from './results.js';

function textIn(object: JsonObject, name: string): string | undefined {
  const value = object[name];
  return typeof value === 'string' || typeof value === 'number'
    ? String(value).trim() || undefined
    : undefined;
}

function objectsIn(object: JsonObject, name: string): JsonObject[] {
  const value = object[name];
  return Array.isArray(value) ? value.filter(isObject) : [];
}

function toolOf(scan: JsonObject): Tool {
  const details = objectsIn(scan, 'identifiers').flatMap((identifier) => textIn(identifier, 'details') ?? []);
  return {
    name: 'siegfried',
    version: textIn(scan, 'siegfried'),
    signatures: details.join('; ') || undefined,
  };
}

function formatOf(match: JsonObject): FileFormat {
  const key = textIn(match, 'id');
  // An identifier can be given any name, so a PUID is known by its form.
  const registry = /^(x-)?fmt\/\d+$/.test(key ?? '') ? 'PRONOM' : textIn(match, 'ns');
  return compact({ name: textIn(match, 'format'), version: textIn(match, 'version'), registry, key });
}

function basisOf(identified: readonly JsonObject[]): string | undefined {
  const [only, second] = identified;
  if (only && !second) return textIn(only, 'basis');
  const describe = (match: JsonObject) =>
    `${textIn(match, 'id')}: ${[textIn(match, 'basis'), textIn(match, 'warning')].filter(Boolean).join('; ')}`;
  return identified.map(describe).sort().join(' | ') || undefined;
}

function* findingOf(
  { scan, file, line }: SiegfriedResult,
  options: ReadOptions,
): Generator<Finding | Problem> {
  const path = isObject(file) ? textIn(file, 'filename') : undefined;
  if (!isObject(file) || path === undefined)
    throw malformedReport('This entry is cut short, or names no file.', line);
  const matches = objectsIn(file, 'matches');
  const error = textIn(file, 'errors');
  // siegfried writes a match for each identifier, if only UNKNOWN, and ends each with `warning`.
  const expected = error ? 0 : Math.max(1, objectsIn(scan, 'identifiers').length);
  const whole =
    'matches' in file && matches.length >= expected && matches.every((match) => 'warning' in match);
  if (!whole) throw cutShort(`the entry for ${JSON.stringify(path)} is not complete`, line);

  const digests = Object.keys(file).flatMap((name) => {
    const [algorithm, value] = [algorithmIn(name), textIn(file, name)];
    return algorithm && value ? reportedDigest(value, algorithm, line) : [];
  });
  yield* digests.filter((digest) => 'severity' in digest);
  yield* sizeProblems(textIn(file, 'filesize'), line);
  const identified = matches.filter((match) => (textIn(match, 'id') ?? 'UNKNOWN') !== 'UNKNOWN');
  // One match without a warning makes the identification certain. The others' warnings stay in the basis.
  const sure = identified.some((match) => !textIn(match, 'warning'));
  yield {
    path,
    size: reportedSize(textIn(file, 'filesize')),
    digests: digests.filter((digest) => 'algorithm' in digest),
    formats: identified.map(formatOf),
    basis: basisOf(identified),
    warnings: sure ? [] : [...new Set(matches.flatMap((match) => textIn(match, 'warning') ?? []))],
    errors: error ? [error] : [],
    tool: toolOf(scan),
    time: reportedTime(textIn(scan, 'scandate'), options),
    line,
  };
}

export const siegfriedFindings: FindingReader = async function* (source, options) {
  const head = await sampleText(await headOf(source, 2048));
  const results = head.startsWith('{') ? jsonResults : YAML_OPENING.test(head) ? yamlResults : csvResults;
  for await (const item of results(source, options)) {
    if ('severity' in item) yield item;
    else yield* findingOf(item, options);
  }
};
