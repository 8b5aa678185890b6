operationId: deleteLogisticsShipment
tags: [Shipments]
summary: Delete a shipment
description: Only while it is `created`. An invoice that bills it stays as it is.
x-access: { scopes: [logistics.shipments:write], reach: all-data }
parameters:
  - { $ref: parameters.yaml#/LogisticsTrackingNumber }
  - { $ref: parameters.yaml#/LogisticsBranchHeader }
responses:
  "200": { $ref: responses.yaml#/LogisticsDeleted }
  "401": { $ref: ../shared/responses.yaml#/Unauthenticated }
  "403": { $ref: ../shared/responses.yaml#/Refused }
  "404": { $ref: ../shared/responses.yaml#/NotFound }
  "409": { $ref: ../shared/responses.yaml#/Conflict }
  default: { $ref: ../shared/responses.yaml#/Failure }
