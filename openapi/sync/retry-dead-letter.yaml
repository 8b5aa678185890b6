operationId: retrySyncDeadLetter
tags: [Dead letters]
summary: Retry a failed event
description: |
  Applies it with the caller's rights. If it fails again the answer is 422, or 503 for a transient failure, and the
  entry stays pending with the new reason and payload. An entry that is not pending gives 409.
x-access: { scopes: [write, tables, "sync.queue:write"], reach: all-data }
x-transaction: handler
parameters:
  - $ref: "../shared/parameters.yaml#/NumericId"
requestBody:
  required: false
  content:
    application/json:
      schema: { $ref: "schemas.yaml#/SyncRetry" }
      example: { side: remote }
responses:
  "200": { $ref: "responses.yaml#/RetriedSyncDeadLetter" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "404": { $ref: "../shared/responses.yaml#/NotFound" }
  "409": { $ref: "../shared/responses.yaml#/Conflict" }
  "422": { $ref: "../shared/responses.yaml#/Unprocessable" }
  "503": { $ref: "../shared/responses.yaml#/Unavailable" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
