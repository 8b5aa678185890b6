operationId: createLogisticsShipment
tags: [Shipments]
summary: Create a shipment
description: Its price and estimated delivery come from the rate of its `service_type`, which is `standard` by default.
  `timestamp` says when it was booked, if not now.
x-access: { scopes: [logistics.shipments:write], reach: all-data }
parameters:
  - { $ref: parameters.yaml#/LogisticsBranchHeader }
  - { $ref: ../data/parameters.yaml#/IdempotencyKey }
requestBody:
  required: true
  content:
    application/json:
      schema: { $ref: schemas.yaml#/LogisticsShipmentInput }
      example:
        sender:
          client_id: 1
          name: Nordlicht Books
          phone: +1-555-0142
          address: 8 Mill Lane
          city: Albany
          state: NY
          postal_code: "12207"
          country: US
        receiver:
          name: Zoë Petrova
          phone: +1-555-0177
          address: 21 Elm Road
          city: Troy
          state: NY
          postal_code: "12180"
          country: US
        package: { weight_kg: 2.5, declared_value: "60.00" }
        service_type: standard
responses:
  "201": { $ref: responses.yaml#/LogisticsOneShipment }
  "401": { $ref: ../shared/responses.yaml#/Unauthenticated }
  "403": { $ref: ../shared/responses.yaml#/Refused }
  "422": { $ref: ../shared/responses.yaml#/Unprocessable }
  default: { $ref: ../shared/responses.yaml#/Failure }
