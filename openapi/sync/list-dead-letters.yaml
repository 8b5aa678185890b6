operationId: listSyncDeadLetters
tags: [Dead letters]
summary: List failed events
description: Newest first.
x-access: { scopes: [tables, "sync.queue:read"], reach: all-data }
parameters:
  - $ref: "parameters.yaml#/SyncStatusFilter"
  - $ref: "parameters.yaml#/SyncRecordTypeFilter"
  - $ref: "parameters.yaml#/SyncPage"
  - $ref: "parameters.yaml#/SyncPerPage"
responses:
  "200": { $ref: "responses.yaml#/SyncDeadLetterPage" }
  "400": { $ref: "../shared/responses.yaml#/BadRequest" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
