operationId: createLogisticsCourier
tags: [Company]
summary: Create a courier
description: A courier works for one branch.
x-access: { scopes: [admin], reach: all-data }
parameters:
  - { $ref: parameters.yaml#/LogisticsBranchHeader }
  - { $ref: ../data/parameters.yaml#/IdempotencyKey }
requestBody:
  required: true
  content:
    application/json:
      schema: { $ref: schemas.yaml#/LogisticsCourierInput }
      example: { name: Ines Duarte, branch_id: 1 }
responses:
  "201": { $ref: responses.yaml#/LogisticsOneCourier }
  "401": { $ref: ../shared/responses.yaml#/Unauthenticated }
  "403": { $ref: ../shared/responses.yaml#/Refused }
  "422": { $ref: ../shared/responses.yaml#/Unprocessable }
  default: { $ref: ../shared/responses.yaml#/Failure }
