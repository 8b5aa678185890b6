operationId: deleteLogisticsCourier
tags: [Company]
summary: Delete a courier
description: Only one who has no shipment.
x-access: { scopes: [admin], reach: all-data }
parameters:
  - { $ref: ../shared/parameters.yaml#/NumericId }
responses:
  "200": { $ref: responses.yaml#/LogisticsDeleted }
  "401": { $ref: ../shared/responses.yaml#/Unauthenticated }
  "403": { $ref: ../shared/responses.yaml#/Refused }
  "404": { $ref: ../shared/responses.yaml#/NotFound }
  "409": { $ref: ../shared/responses.yaml#/Conflict }
  default: { $ref: ../shared/responses.yaml#/Failure }
