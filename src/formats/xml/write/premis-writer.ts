import { quote } from '../../../premis/problem.js';
import type { Writer } from '../../format.js';
import { Spool } from '../../spill/spool.js';
import type { PremisVersion } from '../namespaces.js';
import { KeyIndex } from '../read/key-index.js';
import { Losses } from './losses.js';
import { Markup } from './markup.js';
import { recordXml, rootAttributes, withResolvedRefs, XML_DECLARATION } from './premis-element.js';

/** The schema demands an object. This one is empty, and the reader skips it. */
const BLANK_OBJECT = { kind: 'object', identifiers: [{ value: '' }] } as const;

/** Writes a `<premis>` document. Its objects must come first and its agents last, so the rest waits in spools. */
export function premisWriter(version: PremisVersion): Writer {
  return async function* (records, { warn }) {
    const losses = new Losses(warn);
    const out = new Markup(version, losses, 1);
    const spools = { event: new Spool(), agent: new Spool() };
    const packages = new KeyIndex();
    let hasObject = false;
    try {
      yield `${XML_DECLARATION}<premis:premis${rootAttributes(version)} version="${version === 2 ? '2.3' : '3.0'}">\n`;
      for await (const record of records) {
        const xml = recordXml(record, out);
        if (record.package !== undefined && !packages.has(record.package)) {
          packages.add(record.package, 0);
          const message = `PREMIS XML has no place for the package ${quote(record.package)}. METS keeps it.`;
          losses.add('package', message);
        }
        if (record.kind === 'event' && record.brokenLink)
          out.lose('brokenLink', "PREMIS XML cannot say that an event's link is broken. METS keeps that.");
        hasObject ||= record.kind === 'object';
        if (record.kind === 'object') yield* xml;
        else for (const piece of xml) await spools[record.kind].write(piece);
      }
      if (!hasObject) yield* recordXml(BLANK_OBJECT, out);
      yield* withResolvedRefs(spools.event, out);
      yield* withResolvedRefs(spools.agent, out);
      losses.end();
      yield '</premis:premis>\n';
    } finally {
      await spools.event.close();
      await spools.agent.close();
    }
  };
}
