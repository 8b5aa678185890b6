operationId: listViewers
tags: [Presence]
summary: List who has a record open
description: The caller must be able to read the record.
x-access: { scopes: [tables] }
x-features: [rest]
x-rate-limit: handler
x-audit: false
parameters:
  - $ref: "../data/parameters.yaml#/Resource"
  - $ref: "../data/parameters.yaml#/Id"
responses:
  "200": { $ref: "parts.yaml#/Viewers" }
  "400": { $ref: "../shared/responses.yaml#/BadRequest" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "404": { $ref: "../shared/responses.yaml#/NotFound" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
