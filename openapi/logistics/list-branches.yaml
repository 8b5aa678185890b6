operationId: listLogisticsBranches
tags: [Company]
summary: List branches
description: Those that the caller belongs to.
x-access: { scopes: [logistics.shipments:read], reach: all-data }
parameters:
  - { $ref: parameters.yaml#/LogisticsPage }
  - { $ref: parameters.yaml#/LogisticsPerPage }
responses:
  "200": { $ref: responses.yaml#/LogisticsBranchPage }
  "401": { $ref: ../shared/responses.yaml#/Unauthenticated }
  "403": { $ref: ../shared/responses.yaml#/Refused }
  default: { $ref: ../shared/responses.yaml#/Failure }
