operationId: listDeliveries
tags: [Webhooks]
summary: Read the delivery log
description: Newest first, without bodies. `since` and `until` go by when an event was queued.
x-access: { scopes: [admin] }
parameters:
  - name: webhook_id
    in: query
    description: Of this webhook.
    schema: { type: integer, minimum: 1, maximum: 2147483647 }
    example: 1
  - name: status
    in: query
    description: In this state.
    schema: { $ref: "schemas.yaml#/DeliveryStatus" }
    example: dead
  - name: event
    in: query
    description: Of events with this name.
    schema: { type: string, maxLength: 100 }
    example: table.update
  - name: event_id
    in: query
    description: Of the event with this `id`.
    schema: { type: string, maxLength: 40 }
    example: evt_5f1c0a7e9b2d4c6f8a3e1d7b9c0f2a4e
  - $ref: "../admin/parameters.yaml#/Since"
  - $ref: "../admin/parameters.yaml#/Until"
  - name: per_page
    in: query
    description: Deliveries on a page.
    schema: { type: integer, minimum: 1, maximum: 200, default: 50 }
    example: 50
  - name: cursor
    in: query
    description: "`meta.next_cursor` of the page before."
    schema: { type: string, title: a next_cursor of this list, pattern: '^\d{1,15}$' }
    example: "9000"
responses:
  "200": { $ref: "responses.yaml#/DeliveryList" }
  "400": { $ref: "../shared/responses.yaml#/BadRequest" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "404": { $ref: "../shared/responses.yaml#/NotFound" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
