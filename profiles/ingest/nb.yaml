# yaml-language-server: $schema=../ingest.schema.json
# The National Library of Norway: events about the submission, and about a file only where it deviates or is renamed.
base: default
paths: { log: data/events.json }
identifiers:
  file: { type: relativePath, value: '{path}' }
  event: false
  agent: false
  implementer: false
log: { format: nb, objects: false, links: subject }
skipped: [properties]
outcomes: { forced: failure }
events:
  start: { type: transfer, scope: package }
  unpacking: false
  digests: { scope: package }
  checksums: { scope: package }
  description: false
  virusCheck: { scope: package }
  quarantine: false
  release: false
  identification: false
  wellFormedness: { scope: package }
  validation: { scope: package }
  normalization: { type: migration }
  transformation: { type: migration }
  deselection: false
  metadata: { type: creation, scope: package }
  edit: { type: creation }
  fixity: { scope: package }
  end: { type: information package creation, scope: package }
