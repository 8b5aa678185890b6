operationId: startCapture
tags: [Webhooks]
summary: Capture outside writes
description: Adds triggers to the table.
x-access: { scopes: [admin] }
parameters:
  - $ref: "../data/parameters.yaml#/Resource"
responses:
  "200": { $ref: "../shared/responses.yaml#/Done" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "404": { $ref: "../shared/responses.yaml#/NotFound" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
