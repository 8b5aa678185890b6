WebhookFields:
  description: Shapes `data` and `previous_data`. All three go by the columns' own names.
  type: object
  additionalProperties: false
  properties:
    include: &names
      type: array
      maxItems: 500
      items: { type: string, maxLength: 300 }
    exclude: *names
    rename:
      type: object
      maxProperties: 500
      additionalProperties: { type: string, minLength: 1, maxLength: 300 }

WebhookInput:
  type: object
  additionalProperties: false
  required: [url, events]
  properties: &webhook
    url: { type: string, maxLength: 2000, description: An http or https address. }
    description: { type: [string, "null"], maxLength: 500 }
    events:
      description: "Names from `GET /webhooks/events`, or `*` for all."
      type: array
      minItems: 1
      maxItems: 100
      items: { type: string, maxLength: 100 }
    tables:
      description: Resources, or their tables. Empty means all that the subscriber may read.
      type: array
      maxItems: 500
      items: { type: string, maxLength: 300 }
    where:
      description: The records to hear of, as a list's `where` chooses them. It must fit each of the tables.
      type: [object, "null"]
      additionalProperties: true
    became_true: { type: boolean, description: Only when `where` holds for a record for which it did not. }
    fields:
      oneOf: [{ $ref: "#/WebhookFields" }, { type: "null" }]
    active: { type: boolean, description: While it is false events are kept and none is sent. }

WebhookChanges:
  description: Only the fields that are sent change.
  type: object
  additionalProperties: false
  properties: *webhook

Webhook:
  type: object
  required:
    [
      id,
      url,
      description,
      events,
      tables,
      where,
      became_true,
      fields,
      active,
      disabled_reason,
      error,
      created_at,
      updated_at,
    ]
  properties:
    id: { type: integer }
    <<: *webhook
    disabled_reason:
      description: Why Rowgate switched it off.
      type: [string, "null"]
      enum: [gone, failing, owner-lost-access, secret-lost, null]
    error: { type: [string, "null"], description: What in it no longer fits the database. }
    secret: { type: string, description: "Shown once, when it is made or rotated." }
    created_at: { type: string, format: date-time }
    updated_at: { type: string, format: date-time }

WebhookEvent:
  type: object
  required: [id, event, table, resource, record_id, timestamp, origin, idempotency_key, data]
  properties:
    id: { type: string, description: The same in every attempt and replay. }
    event: { type: string }
    table: { type: string, description: The name in the database. }
    resource: { type: string }
    record_id: { type: [string, "null"], description: As in a record's address. Null where the subscriber sees no key. }
    timestamp: { type: integer, description: "When it happened, in Unix seconds." }
    origin: { type: string, enum: [api, database] }
    source: { type: string, description: "The system that wrote it, for a write that came through sync." }
    idempotency_key: { type: string, description: The same as `id`. }
    data:
      description: The record after the change, or before a deletion.
      type: object
      additionalProperties: true
    previous_data:
      description: The record before an update through Rowgate.
      type: object
      additionalProperties: true
    truncated: { type: boolean, description: "The body would have been over 1 MB, so `data` is empty." }
