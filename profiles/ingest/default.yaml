# yaml-language-server: $schema=../ingest.schema.json
# An RFC 8493 bag with METS and PREMIS 3. All other settings change these.
base: tools
layout: bag
values:
  package: '{uuid}'
  implementer: ''
paths:
  source: data/objects/{path}
  derivative: data/derivatives/{path}
  metadata: data/metadata/{path}.meta.json
  log: data/METS.xml
identifiers:
  file: { type: URI, value: 'urn:uuid:{uuid}' }
  event: { type: UUID, value: '{uuid}' }
  agent: { type: URI, value: 'urn:annals:software:{name:uri}:{version:uri}' }
  implementer: { type: URI, value: 'urn:annals:organization:{implementer:uri}' }
log: { format: mets, premis: 3, objects: true, links: roles }
digests: [md5, sha256]
required: []
skipped: []
outcomes:
  { success: success, warning: warning, failure: failure, forced: failed but forced, unchecked: warning }
events:
  start: { scope: package }
  unpacking: { scope: package }
  description: { scope: package }
  quarantine: { scope: package }
  release: { scope: package }
  review: false
  end: { scope: package }
derivatives: []
