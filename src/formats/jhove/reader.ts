/** JHOVE's XML, in either of its namespaces. Well-formedness and validity become two events. */
import { compact } from '../../premis/model.js';
import { quote, warning, type Problem } from '../../premis/problem.js';
import { algorithmIn, reportedDigest } from '../finding.js';
import { textReader } from '../text.js';
import {
  emptyReport,
  malformedReport,
  reportedSize,
  reportRecorder,
  type ToolCheck,
} from '../tool-report.js';
import { childOf, childrenOf, childText, ownText, streamTrees, type XmlElement } from '../xml/tree.js';

type Outcome = ToolCheck['outcome'];

/** Each status as the outcomes of the two checks. A bare `Well-Formed` says that validity was not judged. */
const STATUSES = new Map<string, readonly [wellFormed: Outcome, valid?: Outcome]>([
  ['well-formed and valid', ['success', 'success']],
  ['well-formed, but not valid', ['success', 'fail']],
  ['not well-formed', ['fail', 'fail']],
  ['well-formed', ['success']],
]);

/** A damaged file can draw a message for each of its lines. */
const MESSAGES_KEPT = 100;

/** JHOVE escapes a path as a URI's, but leaves a URL as it was. */
function pathOf(uri: string): string {
  try {
    return /^[a-z]{2,}:\/\//i.test(uri) ? uri : decodeURIComponent(uri);
  } catch {
    return uri;
  }
}

function messagesOf(info: XmlElement): string[] {
  const messages = childrenOf(childOf(info, 'messages'), 'message');
  const notes = messages.slice(0, MESSAGES_KEPT).map((message) => {
    const { severity, id, subMessage, offset } = message.attributes;
    const text = [[severity, id].filter(Boolean).join(' '), ownText(message).trim(), subMessage?.trim()];
    return text.filter(Boolean).join(': ') + (offset ? ` (at byte ${offset})` : '');
  });
  const more = messages.length - notes.length;
  return more > 0 ? [...notes, `The report has ${more} more messages`] : notes;
}

/** The checks that ran, and a warning for those that did not. */
function checksOf(info: XmlElement, path: string): { checks: ToolCheck[]; problems: Problem[] } {
  const status = childText(info, 'status')?.replace(/\s+/g, ' ') ?? '';
  const module = childText(info, 'reportingModule');
  const messages = messagesOf(info);
  const unchecked = (what: string, cause: string) => [
    warning('not-checked', `JHOVE did not check ${what}${quote(path)} (${cause}), so that gives no event.`, {
      line: info.line,
    }),
  ];
  // Any bytes at all are a well-formed and valid bytestream.
  if (module === 'BYTESTREAM') return { checks: [], problems: unchecked('', 'no format module accepted it') };
  // A file that cannot be opened is called not well-formed, by no module.
  const unopened =
    module === undefined && messages.some((text) => /file (not found|cannot be read)/i.test(text));
  if (unopened) return { checks: [], problems: unchecked('', 'it could not open it') };
  const [wellFormed, valid] = STATUSES.get(status.toLowerCase()) ?? [];
  if (!wellFormed) return { checks: [], problems: unchecked('', `the status is ${quote(status)}`) };

  const notes = (outcome: Outcome) =>
    outcome === 'fail' || valid !== 'fail' ? [status, ...messages] : [status];
  const checks = [{ type: 'well-formedness check', outcome: wellFormed, notes: notes(wellFormed) }];
  return valid
    ? { checks: [...checks, { type: 'validation', outcome: valid, notes: notes(valid) }], problems: [] }
    : { checks, problems: unchecked('the validity of ', `the status is ${quote(status)}`) };
}

function digestsOf(info: XmlElement) {
  return childrenOf(childOf(info, 'checksums'), 'checksum').map((checksum) =>
    reportedDigest(ownText(checksum).trim(), algorithmIn(checksum.attributes.type ?? ''), checksum.line),
  );
}

export const readJhove = textReader(async function* (text, options) {
  const record = reportRecorder(options);
  let root: XmlElement | undefined;
  let time: string | undefined;
  let empty = true;
  const wanted = (element: XmlElement) => {
    root ??= element;
    if (root.local !== 'jhove') throw malformedReport('The root element is not <jhove>.', root.line);
    return element !== root;
  };

  for await (const element of streamTrees(text.open(), wanted)) {
    // The root's own `date` is that of the release.
    if (element.local === 'date') time = ownText(element).trim();
    if (element.local !== 'repInfo') continue;
    const { line } = element;
    const path = pathOf(element.attributes.uri ?? '').trim();
    if (path === '') throw malformedReport('This <repInfo> names no file.', line);
    const { checks, problems } = checksOf(element, path);
    const digests = digestsOf(element);
    for (const problem of [...problems, ...digests.filter((digest) => 'severity' in digest)]) {
      yield { kind: 'problem', problem };
    }
    const module = childOf(element, 'reportingModule');
    const signatures = [ownText(module).trim(), module?.attributes.release].filter(Boolean).join(' ');
    const name = childText(element, 'format');
    // A file that is not well-formed is not of the format that it was tried against.
    const isOfFormat = name !== undefined && checks[0]?.outcome === 'success';
    empty = false;
    yield* record({
      path,
      size: reportedSize(childText(element, 'size')),
      formats: isOfFormat ? [compact({ name, version: childText(element, 'version') })] : [],
      digests: digests.filter((digest) => 'algorithm' in digest),
      tool: { name: 'JHOVE', version: root?.attributes.release, signatures },
      time,
      checks,
      line,
    });
  }
  if (empty) throw emptyReport();
});
