operationId: deleteLogisticsBranch
tags: [Company]
summary: Delete a branch
description: Only one that nothing refers to.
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
