operationId: deleteSyncMapping
tags: [Field mappings]
summary: Delete a field mapping
description: From then on, an event that has the field goes to the queue.
x-access: { scopes: [admin], reach: all-data }
parameters:
  - $ref: "parameters.yaml#/SyncRecordType"
  - $ref: "parameters.yaml#/SyncFieldId"
responses:
  "200": { $ref: "../shared/responses.yaml#/Done" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "404": { $ref: "../shared/responses.yaml#/NotFound" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
