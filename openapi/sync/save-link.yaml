operationId: saveSyncLink
tags: [Links]
summary: Link an existing record
description: The record counts as in sync as it is now. It can have one outside id for each record type.
x-access: { scopes: [admin], reach: all-data }
parameters:
  - $ref: "parameters.yaml#/SyncRecordType"
  - $ref: "parameters.yaml#/SyncRecordId"
requestBody:
  required: true
  content:
    application/json:
      schema: { $ref: "schemas.yaml#/SyncLinkInput" }
      example: { local_id: "7" }
responses:
  "200": { $ref: "responses.yaml#/OneSyncLink" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "404": { $ref: "../shared/responses.yaml#/NotFound" }
  "409": { $ref: "../shared/responses.yaml#/Conflict" }
  "422": { $ref: "../shared/responses.yaml#/Unprocessable" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
