operationId: showLogisticsTrackingPage
tags: [Public tracking]
summary: Show the tracking page
description: The same facts, for people.
security: []
x-access: public
parameters:
  - { $ref: parameters.yaml#/LogisticsTrackingNumber }
  - { $ref: parameters.yaml#/LogisticsTenant }
responses:
  "200": { $ref: responses.yaml#/LogisticsTrackingPage }
  "404": { $ref: responses.yaml#/LogisticsNoTrackingPage }
  default: { $ref: ../shared/responses.yaml#/Failure }
