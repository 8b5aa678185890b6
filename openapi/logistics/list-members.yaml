operationId: listLogisticsMembers
tags: [Company]
summary: List members
description: The users who have been given branches.
x-access: { scopes: [admin], reach: all-data }
parameters:
  - { $ref: parameters.yaml#/LogisticsPage }
  - { $ref: parameters.yaml#/LogisticsPerPage }
responses:
  "200": { $ref: responses.yaml#/LogisticsMemberPage }
  "401": { $ref: ../shared/responses.yaml#/Unauthenticated }
  "403": { $ref: ../shared/responses.yaml#/Refused }
  default: { $ref: ../shared/responses.yaml#/Failure }
