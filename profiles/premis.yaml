# yaml-language-server: $schema=profile.schema.json
title: PREMIS, read generously
description: Values are free and no event is refused. What the PREMIS schema would refuse is a warning.

rules:
  identifier: { member: identifier, required: true, identifierTypes: [], severity: warning }
  type: { member: type, required: true, severity: warning }
  date: { member: dateTime, required: true, date: { format: readable }, severity: warning }
  start-date: { member: startDateTime, date: { format: readable, ordered: true }, severity: warning }
