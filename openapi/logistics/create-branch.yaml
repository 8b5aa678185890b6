operationId: createLogisticsBranch
tags: [Company]
summary: Create a branch
description: Only admins reach it until it has members.
x-access: { scopes: [admin], reach: all-data }
parameters:
  - { $ref: ../data/parameters.yaml#/IdempotencyKey }
requestBody:
  required: true
  content:
    application/json:
      schema: { $ref: schemas.yaml#/LogisticsBranchInput }
      example: { name: Harbour }
responses:
  "201": { $ref: responses.yaml#/LogisticsOneBranch }
  "401": { $ref: ../shared/responses.yaml#/Unauthenticated }
  "403": { $ref: ../shared/responses.yaml#/Refused }
  default: { $ref: ../shared/responses.yaml#/Failure }
