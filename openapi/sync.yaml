openapi: 3.1.0
info:
  title: Rowgate sync API
  version: "1"
  description: Applies another system's changes to the records here. It answers once the `sync` module is active.
servers:
  - url: /api/sync/v1
security:
  - bearer: []
  - apiKey: []
  - session: []
tags:
  - name: Record types
    description: The resource for each kind of outside record.
  - name: Field mappings
    description: Where each outside field goes.
  - name: Links
    description: The local record for each outside id.
  - name: Events
    description: Changes that were made elsewhere.
  - name: Dead letters
    description: The events that could not be applied.
paths:
  /entities:
    get: { $ref: sync/list-entities.yaml }
  /entities/{record_type}:
    put: { $ref: sync/save-entity.yaml }
    delete: { $ref: sync/delete-entity.yaml }
  /metadata:
    post: { $ref: sync/save-mapping.yaml }
  /metadata/{record_type}:
    get: { $ref: sync/list-mappings.yaml }
  /metadata/{record_type}/{field_id}:
    delete: { $ref: sync/delete-mapping.yaml }
  /links/{record_type}/{record_id}:
    get: { $ref: sync/get-link.yaml }
    put: { $ref: sync/save-link.yaml }
    delete: { $ref: sync/delete-link.yaml }
  /events:
    post: { $ref: sync/send-events.yaml }
  /dlq:
    get: { $ref: sync/list-dead-letters.yaml }
  /dlq/{id}:
    get: { $ref: sync/get-dead-letter.yaml }
  /dlq/{id}/retry:
    post: { $ref: sync/retry-dead-letter.yaml }
  /dlq/{id}/dismiss:
    post: { $ref: sync/dismiss-dead-letter.yaml }
components:
  securitySchemes:
    bearer: { $ref: "shared/security.yaml#/bearer" }
    apiKey: { $ref: "shared/security.yaml#/apiKey" }
    session: { $ref: "shared/security.yaml#/session" }
