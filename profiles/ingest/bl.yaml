# yaml-language-server: $schema=../ingest.schema.json
# The British Library: METS with PREMIS 2, local identifiers, and its own types and levels.
base: default
identifiers:
  file: { type: local, value: 'file{number:4}' }
  metadata: { type: local, value: 'metadata{number:4}' }
  event: { type: local, value: 'event{number:4}' }
  agent: { type: local, value: 'agent{number:4}' }
log: { premis: 2 }
required: [virusCheck]
# There is no word for a warning. A check that passed with one is a success, and its note has the warning.
outcomes: { warning: success }
events:
  start: false
  unpacking: { type: uncompressUnpack, scope: package }
  digests: false
  checksums: { type: integrityCheck }
  description: { type: metadataExtraction, scope: package }
  virusCheck:
    { type: virusCheck, scope: package, deviations: package, outcomes: { warning: failed but forced } }
  quarantine: false
  release: false
  identification: { type: formatIdentification, outcomes: { warning: failed but forced } }
  wellFormedness: { type: wellformness }
  validation: { type: validation }
  properties: { type: propertyExtraction }
  migration: { type: migration }
  normalization: { type: migration }
  transformation: { type: transformation }
  deselection: { type: deselection }
  rename: false
  metadata: { type: creation }
  edit: { type: creation }
  fixity: { type: integrityCheck }
  end: { type: accession, scope: package }
