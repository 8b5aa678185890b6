operationId: updateLogisticsShipment
tags: [Shipments]
summary: Assign a courier, or change the notes
description: Only the fields that are sent change.
x-access: { scopes: [logistics.shipments:write], reach: all-data }
parameters:
  - { $ref: parameters.yaml#/LogisticsTrackingNumber }
  - { $ref: parameters.yaml#/LogisticsBranchHeader }
  - { $ref: ../data/parameters.yaml#/IdempotencyKey }
requestBody:
  required: true
  content:
    application/json:
      schema: { $ref: schemas.yaml#/LogisticsShipmentChanges }
      example: { courier_id: 1 }
responses:
  "200": { $ref: responses.yaml#/LogisticsOneShipment }
  "401": { $ref: ../shared/responses.yaml#/Unauthenticated }
  "403": { $ref: ../shared/responses.yaml#/Refused }
  "404": { $ref: ../shared/responses.yaml#/NotFound }
  "422": { $ref: ../shared/responses.yaml#/Unprocessable }
  default: { $ref: ../shared/responses.yaml#/Failure }
