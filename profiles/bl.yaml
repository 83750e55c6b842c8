# yaml-language-server: $schema=profile.schema.json
extends: premis
title: British Library
description: Fourteen event types, each for files or for a whole submission, and two outcomes.

types:
  terms:
    creation: { means: creation, levels: [file] }
    # Left without a meaning on purpose: as "validation", a search for the one check would find the other.
    wellformness: { aliases: [wellformedness], levels: [file] }
    validation: { means: validation, levels: [file] }
    integrityCheck: { means: fixity check, levels: [file] }
    formatIdentification: { means: format identification, levels: [file] }
    propertyExtraction: { means: metadata extraction, levels: [file] }
    migration: { means: migration, levels: [file] }
    transformation:
      { levels: [file], description: A copy in the same format with parts of the content changed. }
    uncompress: { means: decompression, levels: [file] }
    # A submission is the package, or the PREMIS object that stands for all of it.
    accession: { means: accession, levels: &submission [package, intellectualEntity, representation] }
    virusCheck: { means: virus check, levels: *submission }
    uncompressUnpack: { means: unpacking, levels: *submission }
    metadataExtraction: { means: metadata extraction, levels: *submission }
    deselection: { levels: [file, representation], description: Described but on purpose not stored. }

outcomes:
  terms:
    success: { means: success }
    failed but forced: { means: failure, forced: true }

rules:
  type: { severity: error }
  date: { severity: error }
  creation-succeeds: { member: outcome, when: { type: [creation] }, oneOf: [success] }

ingest: { base: bl }
