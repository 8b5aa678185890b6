operationId: listLogisticsShipments
tags: [Shipments]
summary: List shipments
description: Newest first. The dates are those of creation.
x-access: { scopes: [logistics.shipments:read], reach: all-data }
parameters:
  - { $ref: parameters.yaml#/LogisticsBranchHeader }
  - name: status
    in: query
    description: Only those in this status.
    schema: { $ref: schemas.yaml#/LogisticsStatus }
    example: created
  - name: courier_id
    in: query
    description: Only this courier's.
    schema: { $ref: schemas.yaml#/LogisticsId }
    example: 1
  - { $ref: parameters.yaml#/LogisticsClientFilter }
  - { $ref: parameters.yaml#/LogisticsBranchFilter }
  - { $ref: parameters.yaml#/LogisticsFrom }
  - { $ref: parameters.yaml#/LogisticsTo }
  - name: search
    in: query
    description: Part of the tracking number, or of the sender's or receiver's name.
    schema: { type: string, maxLength: 200 }
    example: nordlicht
  - name: sort
    in: query
    description: With `-`, descending.
    schema:
      type: string
      enum: [created_at, -created_at, updated_at, -updated_at, status, -status]
    example: -created_at
  - { $ref: parameters.yaml#/LogisticsPage }
  - { $ref: parameters.yaml#/LogisticsPerPage }
responses:
  "200": { $ref: responses.yaml#/LogisticsShipmentPage }
  "400": { $ref: ../shared/responses.yaml#/BadRequest }
  "401": { $ref: ../shared/responses.yaml#/Unauthenticated }
  "403": { $ref: ../shared/responses.yaml#/Refused }
  default: { $ref: ../shared/responses.yaml#/Failure }
