operationId: listSyncEntities
tags: [Record types]
summary: List record types
description: Those whose resource the caller may read, by name.
x-access: { scopes: [tables] }
responses:
  "200": { $ref: "responses.yaml#/SyncEntityList" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
