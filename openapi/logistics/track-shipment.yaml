operationId: trackLogisticsShipment
tags: [Public tracking]
summary: Track a shipment
description: Statuses, times and cities only. It is 404 while public tracking is switched off.
security: []
x-access: public
parameters:
  - { $ref: parameters.yaml#/LogisticsTrackingNumber }
  - { $ref: parameters.yaml#/LogisticsTenant }
responses:
  "200": { $ref: responses.yaml#/LogisticsOneTracking }
  "404": { $ref: ../shared/responses.yaml#/NotFound }
  default: { $ref: ../shared/responses.yaml#/Failure }
