operationId: createLogisticsClient
tags: [Clients]
summary: Create a client
description: By default an individual on `net_30`, in the company's currency and with no credit limit.
x-access: { scopes: [logistics.clients:write], reach: all-data }
parameters:
  - { $ref: parameters.yaml#/LogisticsBranchHeader }
  - { $ref: ../data/parameters.yaml#/IdempotencyKey }
requestBody:
  required: true
  content:
    application/json:
      schema: { $ref: schemas.yaml#/LogisticsClientInput }
      example:
        type: company
        name: Nordlicht Books
        credit_limit: "5000.00"
        payment_terms: net_30
        tags: [retail]
responses:
  "201": { $ref: responses.yaml#/LogisticsOneClient }
  "401": { $ref: ../shared/responses.yaml#/Unauthenticated }
  "403": { $ref: ../shared/responses.yaml#/Refused }
  "422": { $ref: ../shared/responses.yaml#/Unprocessable }
  default: { $ref: ../shared/responses.yaml#/Failure }
