operationId: deleteLogisticsMember
tags: [Company]
summary: Take away a user's branches
description: Unless they are an admin, they then reach none.
x-access: { scopes: [admin], reach: all-data }
parameters:
  - { $ref: parameters.yaml#/LogisticsUserId }
responses:
  "200": { $ref: responses.yaml#/LogisticsDeleted }
  "401": { $ref: ../shared/responses.yaml#/Unauthenticated }
  "403": { $ref: ../shared/responses.yaml#/Refused }
  "404": { $ref: ../shared/responses.yaml#/NotFound }
  default: { $ref: ../shared/responses.yaml#/Failure }
