operationId: saveLogisticsRate
tags: [Company]
summary: Set a rate
description: Shipments that exist keep their prices.
x-access: { scopes: [admin], reach: all-data }
parameters:
  - { $ref: parameters.yaml#/LogisticsServicePath }
requestBody:
  required: true
  content:
    application/json:
      schema: { $ref: schemas.yaml#/LogisticsRateInput }
      example: { base_price: "8.00", price_per_kg: "1.00", transit_days: 3 }
responses:
  "200": { $ref: responses.yaml#/LogisticsOneRate }
  "401": { $ref: ../shared/responses.yaml#/Unauthenticated }
  "403": { $ref: ../shared/responses.yaml#/Refused }
  "422": { $ref: ../shared/responses.yaml#/Unprocessable }
  default: { $ref: ../shared/responses.yaml#/Failure }
