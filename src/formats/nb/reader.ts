import { createHash } from 'node:crypto';
import { strayMembers } from '../json/reader.js';
import { splitJson } from '../json/values.js';
import { textReader, type Text } from '../text.js';
import { readPayload } from './payload.js';

const payloadsIn = (text: Text) => splitJson(text.open(), ['events']);

/** From the events as read, so that neither the shape, the layout nor the encoding of the file counts. */
async function derivedPackage(text: Text): Promise<string> {
  const hash = createHash('sha256');
  for await (const { role, value } of payloadsIn(text)) {
    if (role !== 'envelope') hash.update(JSON.stringify({ ...readPayload(value).event, extra: undefined }));
  }
  return `nb-${hash.digest('hex').slice(0, 20)}`;
}

/** One payload, a list, or `{"events": […]}`. Each distinct agent comes once, before its first event. */
export const readNb = textReader(async function* (text, options) {
  const submission = options.package ?? (await derivedPackage(text));
  const described = new Set<string | undefined>();
  for await (const { role, value, line, problem } of payloadsIn(text)) {
    if (problem) yield { kind: 'problem', problem };
    if (role === 'envelope') {
      yield* strayMembers(value, line);
      continue;
    }
    const { agent, event, problems: found } = readPayload(value, submission);
    const problems = found.map((problem) => ({ ...problem, line }));
    const agentId = agent?.identifiers?.[0]?.value;
    if (agent && !described.has(agentId)) yield { kind: 'record', record: agent, line };
    described.add(agentId);
    yield event ? { kind: 'record', record: event, line, problems } : { kind: 'unreadable', problems };
  }
});
