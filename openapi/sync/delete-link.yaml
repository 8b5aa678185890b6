operationId: deleteSyncLink
tags: [Links]
summary: Delete a link
description: Forgets the outside id, and which of its events were the newest. The record stays.
x-access: { scopes: [admin], reach: all-data }
parameters:
  - $ref: "parameters.yaml#/SyncRecordType"
  - $ref: "parameters.yaml#/SyncRecordId"
responses:
  "200": { $ref: "../shared/responses.yaml#/Done" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "404": { $ref: "../shared/responses.yaml#/NotFound" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
