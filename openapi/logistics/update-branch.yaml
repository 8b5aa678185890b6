operationId: updateLogisticsBranch
tags: [Company]
summary: Update a branch
description: Only the fields that are sent change.
x-access: { scopes: [admin], reach: all-data }
parameters:
  - { $ref: ../shared/parameters.yaml#/NumericId }
  - { $ref: ../data/parameters.yaml#/IdempotencyKey }
requestBody:
  required: true
  content:
    application/json:
      schema: { $ref: schemas.yaml#/LogisticsBranchChanges }
      example: { active: false }
responses:
  "200": { $ref: responses.yaml#/LogisticsOneBranch }
  "401": { $ref: ../shared/responses.yaml#/Unauthenticated }
  "403": { $ref: ../shared/responses.yaml#/Refused }
  "404": { $ref: ../shared/responses.yaml#/NotFound }
  default: { $ref: ../shared/responses.yaml#/Failure }
