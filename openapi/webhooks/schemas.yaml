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
      pending,
      dead,
      last_success_at,
      old_secret_until,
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
    pending: { type: integer, description: Deliveries that are yet to be sent or tried again. }
    dead: { type: integer, description: Deliveries that have used up their retries. }
    last_success_at: { type: [string, "null"], format: date-time }
    old_secret_until:
      description: When the overlap after a rotation ends. Null outside one.
      type: [string, "null"]
      format: date-time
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

SecretRotation:
  type: object
  additionalProperties: false
  properties:
    overlap_seconds:
      description: How long the old secret goes on signing. 0 ends it at once.
      type: integer
      minimum: 0
      maximum: 2592000
      default: 86400

WebhookPreview:
  type: object
  additionalProperties: false
  required: [table]
  properties:
    table: { type: string, maxLength: 300, description: "A resource, or its table." }
    event: { type: string, enum: [table.create, table.update, table.delete], default: table.create }
    fields:
      oneOf: [{ $ref: "#/WebhookFields" }, { type: "null" }]

DeliveryStatus:
  type: string
  enum: [pending, delivered, dead]

DeliveryChoice:
  description: The deliveries that meet all of these. It needs `ids` or `status`.
  type: object
  additionalProperties: false
  properties:
    ids:
      type: array
      minItems: 1
      maxItems: 1000
      items: { type: integer, minimum: 1, maximum: 9007199254740991 }
    status: { $ref: "#/DeliveryStatus" }
    webhook_id: { type: integer, minimum: 1, maximum: 2147483647 }
    event: { type: string, maxLength: 100 }
    since: { $ref: "../shared/schemas.yaml#/Moment" }
    until: { $ref: "../shared/schemas.yaml#/Moment" }

Delivery:
  description: One event on its way to one webhook.
  type: object
  required: [id, webhook_id, event_id, event, status, attempts, next_attempt_at, created_at, finished_at]
  properties:
    id: { type: integer }
    webhook_id: { type: integer }
    event_id: { type: string }
    event: { type: string }
    status: { $ref: "#/DeliveryStatus" }
    attempts:
      description: Oldest first.
      type: array
      items:
        type: object
        required: [started_at, duration_ms, status, reply, error]
        properties:
          started_at: { type: string, format: date-time }
          duration_ms: { type: integer }
          status: { type: [integer, "null"], description: The receiver's HTTP status. }
          reply: { type: [string, "null"], description: The first kilobyte of its answer. }
          error: { type: [string, "null"], description: Why no answer came. }
    next_attempt_at: { type: [string, "null"], format: date-time, description: Null unless it waits for a retry. }
    created_at: { type: string, format: date-time }
    finished_at: { type: [string, "null"], format: date-time }
    body: { type: string, description: "Exactly the text that is sent, which is JSON. Not in lists." }
