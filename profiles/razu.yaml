# yaml-language-server: $schema=profile.schema.json
title: Regionaal Archief Zuid-Utrecht
description: PREMIS 3 OWL with Library of Congress IRIs, one implementer, and a fixed series of events for each file.

types: { loc: iri }
outcomes: { loc: iri }

labels:
  type: premis:eventType
  outcome: premis:outcome
  outcomeDetail: premis:outcomeNote
  dateTime: prov:endedAtTime
  startDateTime: prov:startedAtTime

rules:
  type: { member: type, required: true, max: 1 }
  outcome: { member: outcome, required: true, max: 1 }
  ended: { member: dateTime, required: true, max: 1, date: { format: xsd, range: false } }
  started: { member: startDateTime, max: 1, date: { format: xsd, range: false } }
  # A link that RDF gives as text, and not as an IRI, has no identifier type.
  implementer:
    { member: agent, where: { role: implementer }, required: true, max: 1, form: iri, identifierTypes: [] }
  application: { member: agent, where: { role: executing program }, max: 1, form: iri, identifierTypes: [] }
  result-noted:
    when: { type: [message digest calculation, format identification] }
    member: outcomeDetail
    required: true
    max: 1

complete:
  source file:
    levels: [file]
    except: '\.(meta|eventlog|manifest)\.json$|\.derived\.\w+$'
    requires: [ins, vir, for, mes, fil, fix, ine]
  # Annals' own name for a copy that its ingest derives. It never came in, so it has no virus check or renaming.
  derived file:
    pattern: '\.derived\.\w+$'
    requires: [for, mes, fix, ine]
  metadata file:
    pattern: '\.meta\.json$'
    requires: [mem, ine]

ingest: { base: razu }
