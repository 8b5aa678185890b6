operationId: getLogisticsShipment
tags: [Shipments]
summary: Get a shipment
description: With its activity log.
x-access: { scopes: [logistics.shipments:read], reach: all-data }
parameters:
  - { $ref: parameters.yaml#/LogisticsTrackingNumber }
  - { $ref: parameters.yaml#/LogisticsBranchHeader }
responses:
  "200": { $ref: responses.yaml#/LogisticsOneShipment }
  "401": { $ref: ../shared/responses.yaml#/Unauthenticated }
  "403": { $ref: ../shared/responses.yaml#/Refused }
  "404": { $ref: ../shared/responses.yaml#/NotFound }
  default: { $ref: ../shared/responses.yaml#/Failure }
