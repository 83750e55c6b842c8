# yaml-language-server: $schema=profile.schema.json
extends: premis
title: Stanford Digital Repository
description: Events in the style of PREMIS 1, made by SDR's software, with the validator's findings as XML.

# These are the words seen in use. SDR publishes no closed list.
types:
  others: allowed
  terms:
    Validation: { means: validation }
    Normalization: { means: normalization }

outcomes:
  others: allowed
  terms:
    Pass: { means: success }
    partial success: { means: warning }
    failure: { means: failure }
    n.a.: { description: Not applicable. }

rules:
  identifier: { severity: error }
  type: { severity: error }
  date: { severity: error }
  software-agents: { member: agent, identifierTypes: [SDR_Software] }
  normalized-file:
    when: { type: [Normalization] }
    member: object
    where: { identifierType: DASC_FILE_NAME }
    required: true
    hint: Link the file that the normalization produced.
  validation-id:
    member: extension
    element: ingestValidation/@ID
    required: true
    pattern: '^FILE_[0-9a-fA-F]{8}(-?[0-9a-fA-F]{4}){3}-?[0-9a-fA-F]{12}$'
    hint: Give FILE_ followed by the file's UUID.
  one-jhove-output: { member: extension, element: ingestValidation/JhoveOutput, max: 1 }
  conversion-id: { member: extension, element: sdrConversion/@ID, required: true }

ingest: { base: sdr }
