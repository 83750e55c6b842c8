/** Seeded events: random UUIDs, 8 types, 1% failures, 20 agents, ten events an object, in time order over ten years. */
import { hash } from 'node:crypto';
import { once } from 'node:events';
import { createWriteStream } from 'node:fs';

export const TYPES = [
  'ingestion',
  'virus check',
  'format identification',
  'message digest calculation',
  'validation',
  'fixity check',
  'migration',
  'replication',
];
export const AGENTS = Array.from({ length: 20 }, (_, at) => `https://archive.example/agents/worker-${at}`);
export const DETAILS = [
  'Received from the producer and placed in the archive',
  'Scanned with the current malware signatures',
  'Matched against the registry of file formats',
  'Digest computed while the file was copied',
  'Checked against the specification of its format',
  'Digest compared with the one on record',
  'Converted to the preservation format',
  'Copied to the second storage site',
];
const START = Date.UTC(2016, 0, 1);
const TEN_YEARS = Date.UTC(2026, 0, 1) - START;

export const objectName = (number) => `ark:/99999/${hash('md5', `object ${number}`).slice(0, 12)}`;

/** Event `at` of `total`. An object's ten events lie a year apart, in no order among the others'. */
export function eventAt(at, total) {
  const hex = hash('sha512', `event ${at} of ${total}`);
  const draw = (from, below) => parseInt(hex.slice(from, from + 6), 16) % below;
  const type = draw(32, TYPES.length);
  const failed = draw(38, 100) === 0;
  return {
    identifier: {
      type: 'UUID',
      value: `${hex.slice(0, 8)}-${hex.slice(8, 12)}-4${hex.slice(13, 16)}-8${hex.slice(17, 20)}-${hex.slice(20, 32)}`,
    },
    type: TYPES[type],
    dateTime: new Date(START + Math.floor((TEN_YEARS / total) * (at % total))).toISOString(),
    details: [{ text: `${DETAILS[type]}; program="worker"; version="2.${draw(44, 10)}"` }],
    outcomes: [
      {
        value: failed ? 'failure' : 'success',
        details: [
          { text: `${failed ? 'Stopped with an error' : 'Finished as expected'}; md5 ${hex.slice(64, 96)}` },
        ],
      },
    ],
    agents: [{ type: 'URI', value: AGENTS[draw(50, AGENTS.length)], roles: ['executing program'] }],
    objects: [{ type: 'ARK', value: objectName(at % Math.ceil(total / 10)), roles: ['source'] }],
  };
}

const pair = (name, { type, value }) =>
  `<${name}Type>${type}</${name}Type><${name}Value>${value}</${name}Value>`;

export function premisEvent({ identifier, type, dateTime, details, outcomes, agents, objects }, version = 3) {
  const detail = `<eventDetail>${details[0].text}</eventDetail>`;
  return `<event xmlns="${version === 3 ? 'http://www.loc.gov/premis/v3' : 'info:lc/xmlns/premis-v2'}">
<eventIdentifier>${pair('eventIdentifier', identifier)}</eventIdentifier>
<eventType>${type}</eventType><eventDateTime>${dateTime}</eventDateTime>
${version === 3 ? `<eventDetailInformation>${detail}</eventDetailInformation>` : detail}
<eventOutcomeInformation><eventOutcome>${outcomes[0].value}</eventOutcome><eventOutcomeDetail><eventOutcomeDetailNote>${outcomes[0].details[0].text}</eventOutcomeDetailNote></eventOutcomeDetail></eventOutcomeInformation>
<linkingAgentIdentifier>${pair('linkingAgentIdentifier', agents[0])}<linkingAgentRole>executing program</linkingAgentRole></linkingAgentIdentifier>
<linkingObjectIdentifier>${pair('linkingObjectIdentifier', objects[0])}<linkingObjectRole>source</linkingObjectRole></linkingObjectIdentifier>
</event>`;
}

const LAYOUTS = {
  jsonl: ['', (event) => `${JSON.stringify(event)}\n`, ''],
  premis: [
    '<premis xmlns="http://www.loc.gov/premis/v3" version="3.0">\n',
    (event) => `${premisEvent(event)}\n`,
    '</premis>\n',
  ],
  mets: [
    '<mets xmlns="http://www.loc.gov/METS/" OBJID="large"><amdSec>\n',
    (event, at) =>
      `<digiprovMD ID="e${at}"><mdWrap MDTYPE="PREMIS:EVENT"><xmlData>${premisEvent(event)}</xmlData></mdWrap></digiprovMD>\n`,
    '</amdSec><structMap><div/></structMap></mets>\n',
  ],
};

/** Writes the events from `from` up to `to`, of `total`. */
export async function writeEvents(path, layout, { from = 0, to, total = to }) {
  const [head, item, foot] = LAYOUTS[layout];
  const file = createWriteStream(path, { highWaterMark: 2 ** 20 });
  file.write(head);
  for (let at = from; at < to; at += 1)
    if (!file.write(item(eventAt(at, total), at))) await once(file, 'drain');
  await once(file.end(foot), 'close');
  return path;
}
