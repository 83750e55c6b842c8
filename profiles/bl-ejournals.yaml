# yaml-language-server: $schema=profile.schema.json
extends: bl
title: British Library, eJournals
description: The rules of bl, with only the event types of this content stream.

types:
  only:
    [
      creation,
      wellformness,
      validation,
      integrityCheck,
      formatIdentification,
      propertyExtraction,
      migration,
      uncompress,
      accession,
      virusCheck,
      uncompressUnpack,
      metadataExtraction,
    ]
