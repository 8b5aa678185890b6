Visit:
  name: visit
  in: query
  description: Any name for one opening of a record, so that a caller can have several. A visit is on one record at a time.
  schema: { type: string, minLength: 1, maxLength: 64 }
  example: tab-1

RecordViewer:
  type: object
  required: [name, email, is_you, since]
  properties:
    name: { type: [string, "null"], description: "Null for a user without a name, or a token without a user." }
    email: { type: [string, "null"], description: Null unless the caller holds the `account` scope. }
    is_you: { type: boolean }
    since: { type: string, format: date-time }

Viewers:
  description: Each caller who has the record open, earliest first, 50 at most.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data:
            type: array
            items: { $ref: "#/RecordViewer" }
      example:
        data:
          - { name: Ada, email: ada@example.com, is_you: false, since: "2026-03-01T10:30:00.000Z" }
