# yaml-language-server: $schema=profile.schema.json
extends: bl
title: British Library, web archiving
description: The rules of bl, with only the event types of this content stream.

types:
  only: [transformation]
