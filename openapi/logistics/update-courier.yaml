operationId: updateLogisticsCourier
tags: [Company]
summary: Update a courier
description: Only the fields that are sent change.
x-access: { scopes: [admin], reach: all-data }
parameters:
  - { $ref: ../shared/parameters.yaml#/NumericId }
  - { $ref: ../data/parameters.yaml#/IdempotencyKey }
requestBody:
  required: true
  content:
    application/json:
      schema: { $ref: schemas.yaml#/LogisticsCourierChanges }
      example: { active: false }
responses:
  "200": { $ref: responses.yaml#/LogisticsOneCourier }
  "401": { $ref: ../shared/responses.yaml#/Unauthenticated }
  "403": { $ref: ../shared/responses.yaml#/Refused }
  "404": { $ref: ../shared/responses.yaml#/NotFound }
  "422": { $ref: ../shared/responses.yaml#/Unprocessable }
  default: { $ref: ../shared/responses.yaml#/Failure }
