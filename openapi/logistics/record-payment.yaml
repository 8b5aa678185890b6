operationId: recordLogisticsPayment
tags: [Invoices]
summary: Record a payment
description: In the invoice's currency, and at most its balance. A draft is sent first. The last payment marks it paid.
x-access: { scopes: [logistics.invoices:write], reach: all-data }
parameters:
  - { $ref: ../shared/parameters.yaml#/NumericId }
  - { $ref: parameters.yaml#/LogisticsBranchHeader }
  - { $ref: ../data/parameters.yaml#/IdempotencyKey }
requestBody:
  required: true
  content:
    application/json:
      schema: { $ref: schemas.yaml#/LogisticsPaymentInput }
      example: { amount: "11.45", payment_date: "2026-04-28", payment_method: card }
responses:
  "201": { $ref: responses.yaml#/LogisticsPaid }
  "401": { $ref: ../shared/responses.yaml#/Unauthenticated }
  "403": { $ref: ../shared/responses.yaml#/Refused }
  "404": { $ref: ../shared/responses.yaml#/NotFound }
  "409": { $ref: ../shared/responses.yaml#/Conflict }
  "422": { $ref: ../shared/responses.yaml#/Unprocessable }
  default: { $ref: ../shared/responses.yaml#/Failure }
