operationId: updateLogisticsSettings
tags: [Company]
summary: Change the settings
description: Only the fields that are sent change. The currency and tax rate are defaults for new records.
x-access: { scopes: [admin], reach: all-data }
parameters:
  - { $ref: ../data/parameters.yaml#/IdempotencyKey }
requestBody:
  required: true
  content:
    application/json:
      schema: { $ref: schemas.yaml#/LogisticsSettingsChanges }
      example: { company_name: Swift Couriers, tax_rate: 9 }
responses:
  "200": { $ref: responses.yaml#/LogisticsOneSettings }
  "401": { $ref: ../shared/responses.yaml#/Unauthenticated }
  "403": { $ref: ../shared/responses.yaml#/Refused }
  "422": { $ref: ../shared/responses.yaml#/Unprocessable }
  default: { $ref: ../shared/responses.yaml#/Failure }
