operationId: saveSyncMapping
tags: [Field mappings]
summary: Save a field mapping
description: |
  Replaces any mapping of the same field. Without `target`, it keeps its target or takes the one that has the field's
  name. A new record type is made if a resource has its name, or its plural.
x-access: { scopes: [admin], reach: all-data }
requestBody:
  required: true
  content:
    application/json:
      schema: { $ref: "schemas.yaml#/SyncMappingInput" }
      example:
        { record_type: project, field_id: custentity_supplier, field_type: string, conflict_policy: netsuite-wins }
responses:
  "201": { $ref: "responses.yaml#/OneSyncMapping" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "422": { $ref: "../shared/responses.yaml#/Unprocessable" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
