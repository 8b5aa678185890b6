operationId: deleteSyncEntity
tags: [Record types]
summary: Delete a record type
description: Its mappings and links go with it. Records and queue entries stay.
x-access: { scopes: [admin], reach: all-data }
parameters:
  - $ref: "parameters.yaml#/SyncRecordType"
responses:
  "200": { $ref: "../shared/responses.yaml#/Done" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "404": { $ref: "../shared/responses.yaml#/NotFound" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
