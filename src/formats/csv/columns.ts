/** The members that a spreadsheet's columns can hold, and the headers that name them. */

/** Each member's headers, folded. Where a sheet has several for one member, the earliest here wins. */
const HEADERS = {
  identifier: 'eventidentifiervalue eventidentifier eventid eventuuid identifier identifiervalue uuid id',
  identifierType: 'eventidentifiertype eventidtype identifiertype idtype',
  type: 'eventtype typeofevent type event eventname action activity',
  dateTime:
    'eventdatetime eventtimestamp datetime dateandtime eventdate dateofevent enddatetime endedattime enddate timestamp date when',
  time: 'eventtime endtime time end ended',
  startDateTime: 'eventstartdatetime startdatetime startedattime startdate',
  startTime: 'starttime start started',
  timezone: 'timezone',
  outcome: 'eventoutcome outcome outcomes eventresult result status',
  outcomeDetail:
    'eventoutcomedetailnote eventoutcomedetail eventoutcomedetails outcomedetail outcomedetailnote outcomedetails outcomenote outcomenotes eventoutcomenote',
  detail:
    'eventdetail eventdetails detail details eventdetailinformation eventdescription description eventnote note notes comment comments remark remarks',
  agent:
    'linkingagentidentifiervalue linkingagentidentifier agentidentifiervalue agentidentifier agentid linkingagent agent agents agentname performedby doneby operator staff staffname who',
  agentIdentifierType: 'linkingagentidentifiertype agentidentifiertype agentidtype',
  agentRole: 'linkingagentrole agentrole agentroles',
  object:
    'linkingobjectidentifiervalue linkingobjectidentifier objectidentifiervalue objectidentifier objectid linkingobject object objects fileuuid fileid file filepath relativepath path filename',
  objectIdentifierType: 'linkingobjectidentifiertype objectidentifiertype objectidtype',
  objectRole: 'linkingobjectrole objectrole objectroles',
  package: 'package packageid packageidentifier sip sipid sipuuid aip aipid aipuuid submission submissionid',
  more: 'more',
} as const;

export type ColumnMember = keyof typeof HEADERS;

export const COLUMN_MEMBERS = Object.keys(HEADERS) as ColumnMember[];

/** A header without its letter case, punctuation, remark in brackets or number: `PREMIS: Agent ID 2 (local)` is `agentid`. */
export function foldHeader(header: string): string {
  return header
    .slice(0, 200)
    .normalize('NFKC')
    .toLowerCase()
    .replace(/(?<=\S.*)[([].*/s, '')
    .replace(/[^\p{L}\p{N}]/gu, '')
    .replace(/^premis|\d+$/g, '');
}

export interface HeaderMatch {
  readonly member: ColumnMember;
  /** Lower is better. */
  readonly rank: number;
}

const MATCHES = new Map<string, HeaderMatch>(
  COLUMN_MEMBERS.flatMap((member) =>
    HEADERS[member].split(' ').map((name, rank) => [name, { member, rank }] as const),
  ),
);

/** The last step of a path, where it is a name from PREMIS. Flattened XML and JSON have such headers. */
const LAST_STEP = /[/.>]\s*((?:premis:)?(?:event|linking)\w+)$/i;

export function matchHeader(header: string): HeaderMatch | undefined {
  return (
    MATCHES.get(foldHeader(header)) ?? MATCHES.get(foldHeader(LAST_STEP.exec(header.slice(-200))?.[1] ?? ''))
  );
}

/** The header of a column that holds one of an event's `extra` values begins so. */
export const EXTRA_PREFIX = 'extra.';

/** Written only for people to read, and ignored on input in a sheet that has the column `more`. */
export const OUTPUT_COLUMNS = [
  'agentLabel',
  'normalizedType',
  'normalizedOutcome',
  'id',
  'recorded',
] as const;

/** Whether the first line heads a table of events, whose cells may quote any other format. */
export function beginsWithEventHeader(text: string): boolean {
  const cells = /^.{0,2000}/.exec(text)?.[0].split(/[,;\t|]/) ?? [];
  const members = new Set(cells.flatMap((cell) => matchHeader(cell)?.member ?? []));
  return members.has('type') && members.size > 1;
}
