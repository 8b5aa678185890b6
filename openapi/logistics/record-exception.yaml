operationId: recordLogisticsException
tags: [Shipments]
summary: Record a delivery exception
description: Sets the status to `exception`, with a reason.
x-access: { scopes: [logistics.shipments:write], reach: all-data }
parameters:
  - { $ref: parameters.yaml#/LogisticsTrackingNumber }
  - { $ref: parameters.yaml#/LogisticsBranchHeader }
  - { $ref: ../data/parameters.yaml#/IdempotencyKey }
requestBody:
  required: true
  content:
    application/json:
      schema: { $ref: schemas.yaml#/LogisticsException }
      example: { exception_reason: business_closed, reattempt_date: "2026-04-05" }
responses:
  "200": { $ref: responses.yaml#/LogisticsOneShipment }
  "401": { $ref: ../shared/responses.yaml#/Unauthenticated }
  "403": { $ref: ../shared/responses.yaml#/Refused }
  "404": { $ref: ../shared/responses.yaml#/NotFound }
  "409": { $ref: ../shared/responses.yaml#/Conflict }
  "422": { $ref: responses.yaml#/LogisticsRefusedChange }
  default: { $ref: ../shared/responses.yaml#/Failure }
