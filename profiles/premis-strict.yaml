# yaml-language-server: $schema=profile.schema.json
extends: premis
title: PREMIS, read strictly
description: What the PREMIS schema would refuse is an error, and types and outcomes need a Library of Congress meaning.

types: { loc: label, others: allowed }
outcomes: { loc: label, others: allowed }

refuse: [unexpected-content, empty-identifier, missing-identifier-type, wrong-namespace, undeclared-prefix]

rules:
  identifier: { severity: error }
  type: { severity: error, meaningful: true }
  date: { severity: error }
  start-date: { severity: error }
  outcome: { member: outcome, meaningful: true }
