# yaml-language-server: $schema=profile.schema.json
extends: premis
title: University of North Texas, PREMIS Event Service
description: Values are free, and usually URIs whose fragment carries the meaning. An event should name its agent.

types:
  others: allowed
  terms:
    http://purl.org/net/untl/vocabularies/preservationEvents/#fixityCheck: { means: fixity check }
    http://purl.org/net/untl/vocabularies/preservationEvents/#ingestion: { means: ingestion }
    http://purl.org/net/untl/vocabularies/preservationEvents/#replication: { means: replication }

outcomes:
  others: allowed
  terms:
    http://purl.org/net/untl/vocabularies/eventOutcomes/#success: { means: success }
    http://purl.org/net/untl/vocabularies/eventOutcomes/#failure: { means: failure }

rules:
  agent: { member: agent, required: true, severity: warning }
