operationId: getLogisticsLabel
tags: [Shipments]
summary: Get the label
description: A PDF with the tracking number in Code 128.
x-access: { scopes: [logistics.shipments:read], reach: all-data }
x-file: true
parameters:
  - { $ref: parameters.yaml#/LogisticsTrackingNumber }
  - { $ref: parameters.yaml#/LogisticsBranchHeader }
  - name: format
    in: query
    description: The size, `a4_full` by default.
    schema: { type: string, enum: [a4_full, a4_half, thermal_4x6, thermal_4x4] }
    example: thermal_4x6
  - name: encoding
    in: query
    description: Puts the PDF inside JSON, for a client that cannot take a file.
    schema: { type: string, enum: [base64] }
    example: base64
responses:
  "200": { $ref: responses.yaml#/LogisticsLabel }
  "401": { $ref: ../shared/responses.yaml#/Unauthenticated }
  "403": { $ref: ../shared/responses.yaml#/Refused }
  "404": { $ref: ../shared/responses.yaml#/NotFound }
  default: { $ref: ../shared/responses.yaml#/Failure }
