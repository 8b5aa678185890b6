operationId: updateLogisticsClient
tags: [Clients]
summary: Update a client
description: Only the fields that are sent change. A new currency needs the credit limit again.
x-access: { scopes: [logistics.clients:write], reach: all-data }
parameters:
  - { $ref: ../shared/parameters.yaml#/NumericId }
  - { $ref: parameters.yaml#/LogisticsBranchHeader }
requestBody:
  required: true
  content:
    application/json:
      schema: { $ref: schemas.yaml#/LogisticsClientChanges }
      example: { credit_limit: "7500.00" }
responses:
  "200": { $ref: responses.yaml#/LogisticsOneClient }
  "401": { $ref: ../shared/responses.yaml#/Unauthenticated }
  "403": { $ref: ../shared/responses.yaml#/Refused }
  "404": { $ref: ../shared/responses.yaml#/NotFound }
  "422": { $ref: ../shared/responses.yaml#/Unprocessable }
  default: { $ref: ../shared/responses.yaml#/Failure }
