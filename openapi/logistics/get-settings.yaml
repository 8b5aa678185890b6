operationId: getLogisticsSettings
tags: [Company]
summary: Get the settings
description: They hold for all branches.
x-access: { scopes: [logistics.shipments:read], reach: all-data }
responses:
  "200": { $ref: responses.yaml#/LogisticsOneSettings }
  "401": { $ref: ../shared/responses.yaml#/Unauthenticated }
  "403": { $ref: ../shared/responses.yaml#/Refused }
  default: { $ref: ../shared/responses.yaml#/Failure }
