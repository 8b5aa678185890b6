operationId: getSyncDeadLetter
tags: [Dead letters]
summary: Inspect a failed event
description: For a pending conflict, it has both sides as they are now.
x-access: { scopes: [tables, "sync.queue:read"], reach: all-data }
parameters:
  - $ref: "../shared/parameters.yaml#/NumericId"
responses:
  "200": { $ref: "responses.yaml#/InspectedSyncDeadLetter" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "404": { $ref: "../shared/responses.yaml#/NotFound" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
