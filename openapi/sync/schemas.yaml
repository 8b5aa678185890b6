SyncTypeName:
  title: a letter and then up to 63 letters, digits, dots, hyphens or underscores
  type: string
  pattern: ^[A-Za-z][\w.-]{0,63}$

SyncEntityInput:
  type: object
  additionalProperties: false
  required: [resource]
  properties:
    resource: { type: string, maxLength: 255, description: It needs a primary key. }
    label: { $ref: "../shared/schemas.yaml#/Name" }
    defaults:
      description: By column, values for a new record where its event gives none.
      type: object
      additionalProperties: true
    create_missing:
      description: Whether an update for an id that is not linked creates the record. By default it goes to the queue.
      type: boolean

SyncEntity:
  type: object
  required: [record_type, label, resource, defaults, create_missing]
  properties:
    record_type: { type: string }
    label: { type: string }
    resource: { type: string }
    defaults: { type: object, additionalProperties: true }
    create_missing: { type: boolean }

SyncFieldType:
  description: What the other system sends. A value of another type is refused, not converted.
  type: string
  enum: [string, integer, decimal, boolean, date, list]

SyncRule:
  description: Applied in this order, to a value or to each item of a list.
  type: [object, "null"]
  additionalProperties: false
  properties:
    trim: { type: boolean, description: Takes white space from both ends. }
    format: { type: string, enum: [string, lowercase, uppercase], description: "Makes it text, in this case." }
    maxLength: { type: integer, minimum: 1, description: "Longer text is refused, never cut." }
    invert: { type: boolean, description: Swaps true and false. }
    map:
      description: The local value for each outside one. Any other is refused.
      type: object
      maxProperties: 500
      additionalProperties: true

SyncMappingInput:
  type: object
  additionalProperties: false
  required: [record_type, field_id, field_type]
  properties:
    record_type: { $ref: "#/SyncTypeName" }
    field_id: { $ref: "../shared/schemas.yaml#/Name" }
    field_type: { $ref: "#/SyncFieldType" }
    target:
      description: A column, an extra field such as `tags`, or a part of one such as `custom_fields.projects_supplier`.
      type: [string, "null"]
      maxLength: 255
    references:
      description: The value is an outside id of this record type, and the key of its linked record is written.
      type: [string, "null"]
      maxLength: 64
    nullable:
      description: Whether null clears the target. By default it does where the target can be null, except for a date.
      type: boolean
    is_synced: { type: boolean, description: "If false, the field is skipped and needs no target. True by default." }
    is_readonly: { type: boolean, description: "If true, it is set in a new record and skipped after that." }
    conflict_policy:
      description: For a field that was changed here since the last sync. The default is `manual`.
      type: string
      enum: [remote-wins, local-wins, manual, netsuite-wins, suitex-wins]
    normalization_rule: { $ref: "#/SyncRule" }

SyncMapping:
  type: object
  required:
    - record_type
    - field_id
    - field_type
    - target
    - references
    - nullable
    - is_synced
    - is_readonly
    - conflict_policy
    - normalization_rule
  properties:
    record_type: { type: string }
    field_id: { type: string }
    field_type: { $ref: "#/SyncFieldType" }
    target: { type: [string, "null"] }
    references: { type: [string, "null"] }
    nullable: { type: boolean }
    is_synced: { type: boolean }
    is_readonly: { type: boolean }
    conflict_policy: { type: string, enum: [remote-wins, local-wins, manual] }
    normalization_rule: { $ref: "#/SyncRule" }

SyncLinkInput:
  type: object
  additionalProperties: false
  required: [local_id]
  properties:
    local_id:
      description: The record's key. The parts of a composite one are a CSV record.
      type: [string, integer]

SyncLink:
  type: object
  required: [record_type, record_id, local_id]
  properties:
    record_type: { type: string }
    record_id: { type: string }
    local_id: { type: [string, "null"], description: Null once an event has deleted the record. }

SyncEvent:
  type: object
  required: [eventId, recordType, recordId, eventType, timestamp]
  properties:
    schemaVersion: { type: string, enum: [v1] }
    eventId: { type: string, maxLength: 255, description: Unique among all of the tenant's senders. }
    accountId: { type: [integer, string], description: Not used. The token decides the tenant. }
    recordType: { $ref: "#/SyncTypeName" }
    recordId: { type: [string, integer] }
    eventType: { type: string, enum: [create, update, delete] }
    source: { type: string, maxLength: 255, description: The `source` of the resulting webhooks. }
    sourceSystem: { type: string, maxLength: 255, description: Used where there is no `source`. One is required. }
    timestamp: { type: string, description: "When it happened, in ISO 8601. With no offset it is in UTC." }
    writeId: { type: string, description: Not used. }
    changes: { type: object, additionalProperties: true, description: By field id. A delete needs none. }

SyncAnyEvent:
  anyOf:
    - $ref: "#/SyncEvent"
    - description: Any other object is taken too, and goes to the queue with the reason.
      type: object
      additionalProperties: true

SyncEvents:
  anyOf:
    - $ref: "#/SyncAnyEvent"
    - type: array
      maxItems: 100
      items: { $ref: "#/SyncAnyEvent" }

SyncErrorClass:
  type: string
  enum: [validation_error, auth_error, transient, conflict]

SyncOutcome:
  type: object
  required: [event_id, outcome]
  properties:
    event_id: { type: [string, "null"] }
    outcome:
      description: A `duplicate` was applied or dismissed before. All of a `stale` event has been overtaken.
      type: string
      enum: [applied, duplicate, stale, queued]
    local_id: { type: string }
    skipped:
      description: The fields that were not written, and why.
      type: array
      items:
        type: object
        required: [field_id, reason]
        properties:
          field_id: { type: string }
          reason: { type: string, enum: [not-synced, read-only, stale, local-wins] }
    dlq_id: { type: integer }
    error_class: { $ref: "#/SyncErrorClass" }
    error_reason: { type: string }

SyncStatus:
  type: string
  enum: [pending, retried, dismissed]

SyncDeadLetter:
  type: object
  required:
    - id
    - tenant_id
    - status
    - record_type
    - record_id
    - error_reason
    - error_class
    - attempts
    - created_at
    - updated_at
    - payload
    - withheld_fields
  properties:
    id: { type: integer }
    tenant_id: { type: integer }
    status: { $ref: "#/SyncStatus" }
    record_type: { type: [string, "null"], description: Null where the event has no usable one. }
    record_id: { type: [string, "null"] }
    error_reason: { type: string }
    error_class: { $ref: "#/SyncErrorClass" }
    attempts: { type: integer, description: How often it has failed. }
    created_at: { type: string, format: date-time }
    updated_at: { type: string, format: date-time }
    payload: { type: object, additionalProperties: true, description: The event as it was last tried. }
    withheld_fields:
      description: Left out of the payload's `changes`, because the caller may not read their targets.
      type: array
      items: { type: string }

SyncInspection:
  allOf:
    - $ref: "#/SyncDeadLetter"
    - type: object
      required: [conflicts]
      properties:
        conflicts:
          type: array
          items:
            type: object
            required: [field_id, target, local, remote]
            properties:
              field_id: { type: string }
              target: { type: string }
              local: { description: The record's value now. }
              remote: { description: "The event's value, or null for a delete." }

SyncRetry:
  type: object
  additionalProperties: false
  properties:
    payload:
      description: The whole event, in place of the stored one. It keeps its `eventId`.
      type: object
      additionalProperties: true
    side: { type: string, enum: [local, remote], description: Who wins each field that is in conflict. }

SyncRetried:
  allOf:
    - $ref: "#/SyncDeadLetter"
    - type: object
      required: [result]
      properties:
        result: { $ref: "#/SyncOutcome" }
