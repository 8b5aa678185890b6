operationId: changeLogisticsShipmentStatus
tags: [Shipments]
summary: Change the status
description: A step that is not allowed is `invalid-transition`. With `expected_status`, the answer is 409 if the
  shipment has any other.
x-access: { scopes: [logistics.shipments:write], reach: all-data }
parameters:
  - { $ref: parameters.yaml#/LogisticsTrackingNumber }
  - { $ref: parameters.yaml#/LogisticsBranchHeader }
  - { $ref: ../data/parameters.yaml#/IdempotencyKey }
requestBody:
  required: true
  content:
    application/json:
      schema: { $ref: schemas.yaml#/LogisticsStatusChange }
      example: { status: picked_up, note: At the side door }
responses:
  "200": { $ref: responses.yaml#/LogisticsOneShipment }
  "401": { $ref: ../shared/responses.yaml#/Unauthenticated }
  "403": { $ref: ../shared/responses.yaml#/Refused }
  "404": { $ref: ../shared/responses.yaml#/NotFound }
  "409": { $ref: ../shared/responses.yaml#/Conflict }
  "422": { $ref: responses.yaml#/LogisticsRefusedChange }
  default: { $ref: ../shared/responses.yaml#/Failure }
