import type { OutcomeMeaning } from '../model.js';
import { OUTCOME_MEANINGS, VOCABULARIES, type Vocabulary } from './vocabularies.js';

/** Raise this with any change to what a spelling or a date means: stores then ask for a reindex. */
export const CROSSWALK_VERSION = 1;

/** Gives written values their meaning. A profile's crosswalk adds that institution's words. */
export interface Crosswalk {
  /** A Library of Congress event type code. */
  type(written: string): string | undefined;
  /** `type` is the event's code, since some words mean success for one check only. */
  outcome(written: string, type?: string): OutcomeMeaning | undefined;
}

/** Spellings besides each term's code and label. Only those whose meaning is certain belong here. */
const SPELLINGS: Record<Vocabulary, Record<string, readonly string[]>> = {
  eventType: {
    com: ['compress'],
    cre: ['create'],
    dec: ['uncompress', 'decompress'],
    del: ['delete'],
    dis: ['disseminate'],
    exp: ['export'],
    fil: ['name cleanup', 'rename'],
    fix: [
      'integrity check',
      'fixity',
      'md5 checksum comparison',
      'checksum comparison',
      'checksum verification',
      'checksum validation',
      'fixity verification',
      'fixity validation',
    ],
    for: ['file format identification'],
    ing: ['ingest'],
    ins: ['ingest start'],
    ine: ['ingest end'],
    ipc: ['SIP creation', 'AIP creation', 'DIP creation'],
    mee: ['property extraction'],
    mes: ['fixity generation', 'digest calculation', 'checksum calculation', 'checksum generation'],
    mig: ['migrate', 'format migration'],
    nor: ['normalize', 'normalise', 'normalisation', 'service transform normalization'],
    rep: ['replicate'],
    unp: ['uncompress unpack', 'unpack'],
    val: ['validate', 'format validation', 'comprehensive validation'],
    vir: ['virus scan', 'virus scanning', 'antivirus check', 'malware scan'],
  },
  eventOutcome: {
    suc: [
      'successful',
      'succeeded',
      'pass',
      'passed',
      'ok',
      'valid',
      'well-formed and valid',
      'started without errors',
      'finished without errors',
    ],
    war: ['partial success'],
    fai: [
      'failure',
      'failed',
      'failed but forced',
      'unsuccessful',
      'invalid',
      'not valid',
      'not well-formed',
      'well-formed, but not valid',
    ],
  },
  eventRelatedAgentRole: {},
  eventRelatedObjectRole: { out: ['generated', 'output', 'result'], sou: ['input'] },
  agentType: { org: ['organisation'], per: ['personal'] },
  cryptographicHashFunctions: {},
};

/** `preservationEvents/fixityCheck` is the event types' first address. */
const LOC_IRI = /^https?:\/\/id\.loc\.gov\/vocabulary\/preservation(?:\/(\w+)|Events)\/(\w+)(?:\.html)?\/?$/i;
const IRI_FRAGMENT = /^https?:\/\/[^#\s]+#(\S+)$/i;

/** A spelling without its letter case, spaces and joining punctuation: `Fixity_Check` is `fixitycheck`. */
export function foldSpelling(written: string): string {
  return written
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_.,:-]+/g, '');
}

const tables = new Map<Vocabulary, Map<string, string>>();

function spellingsOf(vocabulary: Vocabulary): Map<string, string> {
  let table = tables.get(vocabulary);
  if (!table) {
    table = new Map();
    for (const [code, label] of Object.entries<string>(VOCABULARIES[vocabulary])) {
      for (const spelling of [code, label, ...(SPELLINGS[vocabulary][code] ?? [])]) {
        table.set(foldSpelling(spelling), code);
      }
    }
    tables.set(vocabulary, table);
  }
  return table;
}

/** A log repeats a few spellings millions of times. */
const answers: Partial<Record<Vocabulary, Map<string, string | undefined>>> = {};
const MOST_ANSWERS = 1000;

/** The code of the term that `written` certainly means: a code, a label, a known spelling or an IRI. */
export function termCode(vocabulary: Vocabulary, written: string): string | undefined {
  const known = (answers[vocabulary] ??= new Map<string, string | undefined>());
  if (known.has(written)) return known.get(written);
  const code = lookUp(vocabulary, written);
  if (known.size === MOST_ANSWERS) known.clear();
  if (written.length < 200) known.set(written, code);
  return code;
}

function lookUp(vocabulary: Vocabulary, written: string): string | undefined {
  const [, scheme = 'eventType', term] = LOC_IRI.exec(written) ?? [];
  if (term !== undefined && scheme.toLowerCase() !== vocabulary.toLowerCase()) return undefined;
  return spellingsOf(vocabulary).get(foldSpelling(term ?? IRI_FRAGMENT.exec(written)?.[1] ?? written));
}

/** The meanings that hold at every institution. */
export const commonCrosswalk: Crosswalk = {
  type: (written) => termCode('eventType', written),
  outcome(written, type) {
    // A positive identification found the format. A positive virus check could mean either thing.
    if (type === 'for' && foldSpelling(written) === 'positive') return 'success';
    return OUTCOME_MEANINGS[termCode('eventOutcome', written) ?? ''];
  },
};

/** One institution's own words, each with its event type code or its outcome. */
export interface Meanings {
  readonly types?: Readonly<Record<string, string>>;
  readonly outcomes?: Readonly<Record<string, OutcomeMeaning>>;
}

/** The common crosswalk, with `meanings` taking precedence. */
export function crosswalkWith(meanings: Meanings): Crosswalk {
  const folded = <T>(words: Readonly<Record<string, T>> = {}) =>
    new Map(Object.entries(words).map(([word, meaning]) => [foldSpelling(word), meaning]));
  const types = folded(meanings.types);
  const outcomes = folded(meanings.outcomes);
  if (types.size + outcomes.size === 0) return commonCrosswalk;
  return {
    type: (written) => types.get(foldSpelling(written)) ?? commonCrosswalk.type(written),
    outcome: (written, type) => outcomes.get(foldSpelling(written)) ?? commonCrosswalk.outcome(written, type),
  };
}
