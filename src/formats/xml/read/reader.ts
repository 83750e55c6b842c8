import { textReader, type Text } from '../../text.js';
import { PendingDocument } from './pending-document.js';
import { RecordScanner } from './scanner.js';

/** Within `linkingEventIdentifier`, `relatedEventIdentifier` and PREMIS 2's `relatedEventIdentification`. */
const BACKWARD_LINK = 'EventIdentifi';

/** If no object can name an event, records need not wait in a spool. This search costs far less than spooling. */
async function objectsMayNameEvents(text: Text): Promise<boolean> {
  let tail = '';
  for await (const piece of text.open()) {
    if (
      piece.includes(BACKWARD_LINK) ||
      (tail + piece.slice(0, BACKWARD_LINK.length)).includes(BACKWARD_LINK)
    )
      return true;
    // METS is spooled in any case.
    if (tail === '' && /<(\w+:)?mets\s/.test(piece)) return true;
    tail = (tail + piece.slice(-BACKWARD_LINK.length)).slice(-BACKWARD_LINK.length);
  }
  return false;
}

/** Reads the PREMIS 1, 2 and 3 records in any XML: bare, or within `<premis>`, METS, Atom or another wrapper. */
export const readXml = textReader(async function* (text, options) {
  const scanner = new RecordScanner(await objectsMayNameEvents(text), options.package);
  const { ready } = scanner;
  async function* pieces() {
    yield* text.open();
    yield undefined;
  }
  try {
    for await (const piece of pieces()) {
      if (piece === undefined) scanner.end();
      else scanner.parser.write(piece);
      for (const item of ready) {
        if (item instanceof PendingDocument) {
          yield* item.readings();
          await item.close();
        } else yield item;
      }
      ready.length = 0;
      await scanner.document?.flush();
    }
  } finally {
    for (const item of [...ready, scanner.document]) if (item instanceof PendingDocument) await item.close();
  }
});
