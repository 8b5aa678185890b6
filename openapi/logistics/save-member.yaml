operationId: saveLogisticsMember
tags: [Company]
summary: Set a user's branches
description: Replaces their branches and their accountant grant. It holds at once for all their tokens.
x-access: { scopes: [admin], reach: all-data }
parameters:
  - { $ref: parameters.yaml#/LogisticsUserId }
requestBody:
  required: true
  content:
    application/json:
      schema: { $ref: schemas.yaml#/LogisticsMemberInput }
      example: { branch_ids: [1], accountant: true }
responses:
  "200": { $ref: responses.yaml#/LogisticsOneMember }
  "401": { $ref: ../shared/responses.yaml#/Unauthenticated }
  "403": { $ref: ../shared/responses.yaml#/Refused }
  "404": { $ref: ../shared/responses.yaml#/NotFound }
  "422": { $ref: ../shared/responses.yaml#/Unprocessable }
  default: { $ref: ../shared/responses.yaml#/Failure }
