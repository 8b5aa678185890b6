operationId: sendSyncEvents
tags: [Events]
summary: Send events
description: |
  One event, or an array of up to 100, each of at most 256 KB. Each is applied with the caller's rights in a
  transaction of its own, and has its own outcome. One that fails goes to the queue. After any answer but 200, send
  them all again: those that were applied are not applied twice.
x-access: { scopes: [write, "sync.events:write"] }
x-transaction: handler
requestBody:
  required: true
  content:
    application/json:
      schema: { $ref: "schemas.yaml#/SyncEvents" }
      example:
        schemaVersion: v1
        eventId: 018e5c2a-1234-7abc-8def-000000000001
        recordType: project
        recordId: "12345"
        eventType: update
        source: netsuite
        timestamp: "2026-03-09T14:29:58.000000Z"
        changes: { title: Acme Rollout Phase 2 }
responses:
  "200": { $ref: "responses.yaml#/SyncOutcomes" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "503": { $ref: "../shared/responses.yaml#/Unavailable" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
