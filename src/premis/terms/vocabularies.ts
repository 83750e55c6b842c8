import type { OutcomeMeaning } from '../model.js';

/** The Library of Congress preservation vocabularies: each code with its label. */
export const VOCABULARIES = {
  eventType: {
    acc: 'accession',
    app: 'appraisal',
    cap: 'capture',
    com: 'compression',
    cop: 'compiling',
    cre: 'creation',
    dea: 'deaccession',
    dec: 'decompression',
    del: 'deletion',
    der: 'decryption',
    dig: 'digital signature validation',
    dis: 'dissemination',
    dsg: 'digital signature generation',
    dsp: 'displaying',
    enc: 'encryption',
    exe: 'execution',
    exp: 'exporting',
    ext: 'extraction',
    ffa: 'forensic feature analysis',
    fil: 'filename change',
    fix: 'fixity check',
    for: 'format identification',
    ima: 'imaging',
    ine: 'ingestion end',
    ing: 'ingestion',
    ins: 'ingestion start',
    int: 'interpreting',
    ipc: 'information package creation',
    ipm: 'information package merging',
    ips: 'information package splitting',
    mee: 'metadata extraction',
    mem: 'metadata modification',
    mes: 'message digest calculation',
    mig: 'migration',
    mod: 'modification',
    nor: 'normalization',
    pac: 'packing',
    poa: 'policy assignment',
    prt: 'printing',
    qua: 'quarantine',
    rec: 'recovery',
    red: 'redaction',
    ref: 'refreshment',
    ren: 'rendering',
    rep: 'replication',
    tra: 'transfer',
    unp: 'unpacking',
    unq: 'unquarantine',
    val: 'validation',
    vir: 'virus check',
  },
  eventOutcome: {
    fai: 'fail',
    suc: 'success',
    war: 'warning',
  },
  eventRelatedAgentRole: {
    aut: 'authorizer',
    exe: 'executing program',
    imp: 'implementer',
    val: 'validator',
  },
  eventRelatedObjectRole: {
    out: 'outcome',
    sou: 'source',
  },
  agentType: {
    har: 'hardware',
    org: 'organization',
    per: 'person',
    sof: 'software',
  },
  cryptographicHashFunctions: {
    adler: 'Adler-32',
    crc32: 'CRC32',
    haval: 'HAVAL',
    md2: 'MD2',
    md5: 'MD5',
    mnp: 'MNP',
    sha1: 'SHA-1',
    sha256: 'SHA-256',
    sha384: 'SHA-384',
    sha512: 'SHA-512',
    tiger: 'TIGER',
    unk: 'unknown',
    whirl: 'Whirlpool',
  },
} as const;

export type Vocabulary = keyof typeof VOCABULARIES;

export const LOC_BASE = 'http://id.loc.gov/vocabulary/preservation/';

export function termIri(vocabulary: Vocabulary, code: string): string {
  return `${LOC_BASE}${vocabulary}/${code}`;
}

export function termLabel(vocabulary: Vocabulary, code: string): string | undefined {
  const labels: Readonly<Record<string, string>> = VOCABULARIES[vocabulary];
  return Object.hasOwn(labels, code) ? labels[code] : undefined;
}

export const OUTCOME_CODES = { success: 'suc', warning: 'war', failure: 'fai' } as const;

/** The inverse of `OUTCOME_CODES`. */
export const OUTCOME_MEANINGS: Readonly<Record<string, OutcomeMeaning>> = {
  suc: 'success',
  war: 'warning',
  fai: 'failure',
};
