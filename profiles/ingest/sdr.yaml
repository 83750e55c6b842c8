# yaml-language-server: $schema=../ingest.schema.json
# The Stanford Digital Repository: FILE_<uuid> names, and each file's findings in one Validation event.
base: default
paths:
  source: data/objects/FILE_{uuid}{extension}
  derivative: data/derivatives/FILE_{uuid}{extension}
  metadata: data/metadata/FILE_{uuid}.meta.json
identifiers:
  file: { type: DASC_FILE_NAME, value: 'FILE_{uuid}' }
  agent: { type: SDR_Software, value: '{name}_v{version}' }
  implementer: false
log: { premis: 2 }
outcomes: { success: Pass, warning: partial success, unchecked: n.a. }
events:
  wellFormedness: { type: Validation }
  validation: { type: Validation }
  normalization: { type: Normalization }
  review:
    type: Validation
    extension: |
      <ingestValidation ID="FILE_{uuid}">
      <JhoveOutput>{jhove}</JhoveOutput>
      <SDR_IngestValidatorOutput>Format: {format}</SDR_IngestValidatorOutput>
      <SDR_IngestValidatorOutput>Well-formed: {wellFormedness}</SDR_IngestValidatorOutput>
      <SDR_IngestValidatorOutput>Valid: {validation}</SDR_IngestValidatorOutput>
      <SDR_IngestValidatorOutput>Checksum equals the original: {fixity}</SDR_IngestValidatorOutput>
      <SDR_IngestValidatorOutput>File ID changed to FILE_{uuid}</SDR_IngestValidatorOutput>
      <SDR_IngestValidatorOutput>File name changed from {originalName} to {name}</SDR_IngestValidatorOutput>
      </ingestValidation>
