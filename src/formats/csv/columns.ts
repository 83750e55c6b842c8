/** The members that a spreadsheet's columns can hold, and the headers that name them. */

/** Each member with its other headers, folded. Where a sheet has several for one member, the earliest here wins. */
const HEADERS = {
  identifier: 'eventidentifiervalue eventidentifier eventid eventuuid identifiervalue uuid id',
  identifierType: 'eventidentifiertype eventidtype idtype',
  type: 'eventtype typeofevent event action activity',
  dateTime:
    'eventdatetime dateandtime eventdate enddatetime endedattime timestamp date endtime enddate end ended when',
  time: 'eventtime',
  startDateTime: 'eventstartdatetime startedattime startdate starttime start started',
  outcome: 'eventoutcome outcomes result status',
  outcomeDetail:
    'eventoutcomedetailnote eventoutcomedetail outcomedetailnote outcomedetails outcomenote outcomenotes eventoutcomenote',
  detail:
    'eventdetail eventdetails details eventdetailinformation eventdescription description note notes comment comments remark remarks',
  agent:
    'linkingagentidentifiervalue linkingagentidentifier agentidentifiervalue agentidentifier agentid linkingagent agents agentname performedby doneby operator staff staffname who',
  agentIdentifierType: 'linkingagentidentifiertype agentidtype',
  agentRole: 'linkingagentrole agentroles',
  object:
    'linkingobjectidentifiervalue linkingobjectidentifier objectidentifiervalue objectidentifier objectid linkingobject objects fileuuid fileid file filepath relativepath path filename',
  objectIdentifierType: 'linkingobjectidentifiertype objectidtype',
  objectRole: 'linkingobjectrole objectroles',
  package: 'packageid packageidentifier sip sipid sipuuid aip aipid aipuuid submission submissionid',
  more: '',
} as const;

export type Member = keyof typeof HEADERS;

export const MEMBERS = Object.keys(HEADERS) as Member[];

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

export interface Match {
  readonly member: Member;
  /** Lower is better. */
  readonly rank: number;
}

const MATCHES = new Map<string, Match>(
  MEMBERS.flatMap((member) =>
    [member.toLowerCase(), ...(HEADERS[member].match(/\w+/g) ?? [])].map(
      (name, rank) => [name, { member, rank }] as const,
    ),
  ),
);

export function matchHeader(header: string): Match | undefined {
  return MATCHES.get(foldHeader(header));
}

/** The header of a column that holds one of an event's `extra` values begins so. */
export const EXTRA_PREFIX = 'extra.';

/** Written for the reader's eye, and ignored on input in a sheet that has the column `more`. */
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
