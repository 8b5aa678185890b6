operationId: saveSyncEntity
tags: [Record types]
summary: Save a record type
description: Says which resource its events write to. The resource cannot change once it has mappings or links.
x-access: { scopes: [admin], reach: all-data }
parameters:
  - $ref: "parameters.yaml#/SyncRecordType"
requestBody:
  required: true
  content:
    application/json:
      schema: { $ref: "schemas.yaml#/SyncEntityInput" }
      example: { resource: projects, label: Project, defaults: { billing_type: 1 } }
responses:
  "200": { $ref: "responses.yaml#/OneSyncEntity" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "409": { $ref: "../shared/responses.yaml#/Conflict" }
  "422": { $ref: "../shared/responses.yaml#/Unprocessable" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
