operationId: stopCapture
tags: [Webhooks]
summary: Stop capturing outside writes
description: Removes the triggers, also from a table that has been renamed or is no longer served.
x-access: { scopes: [admin] }
parameters:
  - $ref: "../data/parameters.yaml#/Resource"
responses:
  "200": { $ref: "../shared/responses.yaml#/Done" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "404": { $ref: "../shared/responses.yaml#/NotFound" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
