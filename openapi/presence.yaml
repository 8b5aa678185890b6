openapi: 3.1.0
info:
  title: Rowgate presence API
  version: "1"
  description: Who has a record open. It is advice, and locks nothing. Requests count as reads, and are not audited.
servers:
  - url: /api/presence/v1
security:
  - bearer: []
  - apiKey: []
  - session: []
tags:
  - name: Presence
    description: Who has a record open.
paths:
  /{resource}/{id}/heartbeat:
    post: { $ref: presence/send-heartbeat.yaml }
  /{resource}/{id}/viewers:
    get: { $ref: presence/list-viewers.yaml }
  /leave:
    post: { $ref: presence/leave-record.yaml }
components:
  securitySchemes:
    bearer: { $ref: "shared/security.yaml#/bearer" }
    apiKey: { $ref: "shared/security.yaml#/apiKey" }
    session: { $ref: "shared/security.yaml#/session" }
