# yaml-language-server: $schema=profile.schema.json
title: National Library of Norway, Digital Preservation Services
description: Twelve event types, one named agent, a time with its zone, and at most one file.

types:
  terms:
    capture: { levels: &either [package, file] }
    creation: { levels: *either }
    fixity check: { levels: *either }
    message digest calculation: { levels: *either }
    migration: { levels: *either }
    validation: { levels: *either }
    virus check: { levels: *either }
    filename change: { levels: [file] }
    metadata extraction: { levels: [file] }
    imaging: { levels: [package] }
    information package creation: { levels: [package] }
    transfer: { levels: [package] }

outcomes:
  terms:
    success: { means: success }
    warning: { means: warning }
    failure: { means: failure, aliases: [fail] }

# A fileRef names a file. Without one, the event is about the whole submission.
assume: { linked: file, unlinked: package }

# The identifiers and the package are no part of the payload: Annals supplies them.
members:
  [
    identifier,
    package,
    type,
    dateTime,
    detail,
    outcome,
    outcomeDetail,
    object,
    agent,
    agent.identifier,
    agent.name,
    agent.type,
    agent.version,
    agent.note,
  ]

labels:
  type: eventType
  dateTime: eventDateTime
  detail: eventDetail
  outcomeDetail: outcomeDetail
  object: fileRef
  agent.name: agentName
  agent.type: agentType
  agent.version: agentVersion
  agent.note: agentNotes

rules:
  type: { member: type, required: true }
  date: { member: dateTime, required: true, date: { format: iso8601, zone: required, range: false } }
  outcome: { member: outcome, required: true, max: 1 }
  one-file: { member: object, max: 1 }
  file-path: { member: brokenLink, max: 0, hint: 'Give the fileRef its relativePath, or leave it out.' }
  one-agent: { member: agent, required: true, max: 1 }
  agent-name: { member: agent.name, required: true }
  agent-type: { member: agent.type, required: true, oneOf: [software, organization, person, hardware] }

ingest: { base: nb }
