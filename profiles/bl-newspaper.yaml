# yaml-language-server: $schema=profile.schema.json
extends: bl
title: British Library, newspapers
description: The rules of bl, with only the event types of this content stream.

types:
  # The Library lists transformation for web archiving alone, but its own newspaper packages use it.
  only: [wellformness, validation, formatIdentification, migration, deselection, transformation]
