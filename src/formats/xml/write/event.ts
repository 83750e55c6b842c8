import type { Note, Outcome, OutputEvent } from '../../../premis/model.js';
import { quote } from '../../../premis/problem.js';
import { eventDate } from './event-date.js';
import type { Markup } from './markup.js';
import { zoneMark } from '../zone-mark.js';

export function writeEvent(event: OutputEvent, out: Markup): void {
  const content = () => {
    out.identifiers('event', event.identifier && [event.identifier]);
    if (event.type === undefined)
      out.lose('type', 'PREMIS needs a type, and the event has none. It is written empty.');
    out.term('eventType', event.type, event.typeAuthority);
    const date = eventDate(event, out.version);
    if (date.loss) out.lose('dateTime', date.loss);
    out.text('eventDateTime', date.text, '', zoneMark(event.timezone));
    const displaced = writeDetails(event.details ?? [], out);
    for (const outcome of event.outcomes ?? []) writeOutcome(outcome, out);
    if (displaced.length > 0) writeOutcome({ details: [{ extensions: displaced }] }, out);
    for (const agent of event.agents ?? []) out.link('linkingAgent', agent);
    for (const object of event.objects ?? []) out.link('linkingObject', object);
  };
  out.element('event', content, out.remainder(event));
  if (event.firstRecorded !== undefined) {
    const message = `PREMIS has no place for the time of logging, ${quote(event.firstRecorded)}. JSON keeps it.`;
    out.lose('firstRecorded', message);
  }
}

/** Returns the extensions that must go elsewhere: PREMIS 2 has one detail, and that is plain text. */
function writeDetails(details: readonly Note[], out: Markup): string[] {
  if (out.version === 3) {
    for (const note of details)
      writeNote(note, out, 'eventDetailInformation', 'eventDetail', 'eventDetailExtension');
    return [];
  }
  const texts = details.flatMap((note) => note.text ?? []);
  const extensions = details.flatMap((note) => note.extensions ?? []);
  if (texts.length > 0) out.text('eventDetail', texts.join('\n'));
  if (texts.length > 1) {
    const message = `PREMIS 2 holds one detail, so ${texts.length} are joined, a line each. PREMIS 3 keeps them apart.`;
    out.lose('details', message);
  }
  if (extensions.length > 0)
    out.lose(
      'details',
      'PREMIS 2 has no extension for a detail, so its XML is written as an outcome detail. PREMIS 3 keeps it in place.',
    );
  return extensions;
}

function writeOutcome({ value, authority, details = [] }: Outcome, out: Markup): void {
  out.element('eventOutcomeInformation', () => {
    if (value !== undefined || authority || details.length === 0) out.term('eventOutcome', value, authority);
    for (const note of details)
      writeNote(note, out, 'eventOutcomeDetail', 'eventOutcomeDetailNote', 'eventOutcomeDetailExtension');
  });
}

function writeNote(
  { text, extensions = [] }: Note,
  out: Markup,
  name: string,
  textName: string,
  extensionName: string,
): void {
  out.element(name, () => {
    if (text !== undefined || extensions.length === 0) out.text(textName, text);
    for (const extension of extensions) out.extension(extensionName, extension);
  });
}
