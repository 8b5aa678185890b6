operationId: dismissSyncDeadLetter
tags: [Dead letters]
summary: Dismiss a failed event
description: The entry stays, and its event is never applied. One that has been retried gives 409.
x-access: { scopes: [write, tables, "sync.queue:write"], reach: all-data }
parameters:
  - $ref: "../shared/parameters.yaml#/NumericId"
responses:
  "200": { $ref: "responses.yaml#/OneSyncDeadLetter" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "404": { $ref: "../shared/responses.yaml#/NotFound" }
  "409": { $ref: "../shared/responses.yaml#/Conflict" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
