# yaml-language-server: $schema=../ingest.schema.json
# Regionaal Archief Zuid-Utrecht: one flat folder, a URI for everything, and a JSON-LD log.
base: default
layout: flat
values:
  creator: null
  dataset: null
  archive: NL-WbDRAZU
  stem: '{archive}-{creator}-{dataset}'
  package: '{stem}'
  storage: https://{creator:lower}.opslag.razu.nl
  ids: https://data.razu.nl/id
  creatorUri: '{ids}/actor/{creator}'
  implementer: https://data.razu.nl/id/actor/2bdb658a032a405d71c19159bd2bbb3a
paths:
  source: '{stem}-{number}{extension}'
  derivative: '{stem}-{number}.derived{extension}'
  metadata: '{stem}-{number}.meta.json'
  log: '{stem}.eventlog.json'
identifiers:
  file: { type: URI, value: '{storage}/{name}' }
  event: { type: URI, value: '{ids}/event/{stem}-e{number}' }
  agent: { type: URI, value: '{ids}/applicatie/{hash}' }
  implementer: { type: URI, value: '{implementer}' }
log: { format: jsonld, objects: false, links: generated }
required: [virusCheck]
skipped: [wellFormedness, validation, properties]
outcomes:
  success: http://id.loc.gov/vocabulary/preservation/eventOutcome/suc
  warning: http://id.loc.gov/vocabulary/preservation/eventOutcome/war
  failure: http://id.loc.gov/vocabulary/preservation/eventOutcome/fai
  forced: http://id.loc.gov/vocabulary/preservation/eventOutcome/fai
events:
  start: { type: http://id.loc.gov/vocabulary/preservation/eventType/ins, scope: files }
  unpacking: false
  digests: { type: http://id.loc.gov/vocabulary/preservation/eventType/mes, note: 'md5sum: {md5}' }
  checksums: false
  description: false
  virusCheck: { type: http://id.loc.gov/vocabulary/preservation/eventType/vir, scope: files }
  quarantine: false
  release: false
  identification: { type: http://id.loc.gov/vocabulary/preservation/eventType/for, note: '{puids}' }
  migration: { type: http://id.loc.gov/vocabulary/preservation/eventType/mig }
  normalization: { type: http://id.loc.gov/vocabulary/preservation/eventType/nor }
  transformation: { type: http://id.loc.gov/vocabulary/preservation/eventType/mod }
  deselection: false
  rename: { type: http://id.loc.gov/vocabulary/preservation/eventType/fil }
  metadata: { type: http://id.loc.gov/vocabulary/preservation/eventType/mem }
  edit: { type: http://id.loc.gov/vocabulary/preservation/eventType/mem }
  fixity: { type: http://id.loc.gov/vocabulary/preservation/eventType/fix }
  end: { type: http://id.loc.gov/vocabulary/preservation/eventType/ine, scope: files }
