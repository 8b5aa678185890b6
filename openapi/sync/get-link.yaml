operationId: getSyncLink
tags: [Links]
summary: Read a link
description: The local record that an outside id stands for.
x-access: { scopes: [admin], reach: all-data }
parameters:
  - $ref: "parameters.yaml#/SyncRecordType"
  - $ref: "parameters.yaml#/SyncRecordId"
responses:
  "200": { $ref: "responses.yaml#/OneSyncLink" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "404": { $ref: "../shared/responses.yaml#/NotFound" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
