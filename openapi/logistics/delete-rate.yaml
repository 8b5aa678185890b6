operationId: deleteLogisticsRate
tags: [Company]
summary: Delete a rate
description: No new shipment can then have this service type.
x-access: { scopes: [admin], reach: all-data }
parameters:
  - { $ref: parameters.yaml#/LogisticsServicePath }
responses:
  "200": { $ref: responses.yaml#/LogisticsDeleted }
  "401": { $ref: ../shared/responses.yaml#/Unauthenticated }
  "403": { $ref: ../shared/responses.yaml#/Refused }
  "404": { $ref: ../shared/responses.yaml#/NotFound }
  default: { $ref: ../shared/responses.yaml#/Failure }
