operationId: listSyncMappings
tags: [Field mappings]
summary: List field mappings
description: In the order that they were made. A record type that is not known has none.
x-access: { scopes: [admin], reach: all-data }
parameters:
  - $ref: "parameters.yaml#/SyncRecordType"
responses:
  "200": { $ref: "responses.yaml#/SyncMappingList" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
