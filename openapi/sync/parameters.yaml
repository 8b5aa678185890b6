SyncRecordType:
  name: record_type
  in: path
  required: true
  description: The other system's name for a kind of record.
  schema: { $ref: "schemas.yaml#/SyncTypeName" }
  example: project

SyncFieldId:
  name: field_id
  in: path
  required: true
  description: The other system's name for the field.
  schema: { type: string }
  example: custentity_supplier

SyncRecordId:
  name: record_id
  in: path
  required: true
  description: The other system's id for the record.
  schema: { type: string, maxLength: 255 }
  example: "12345"

SyncStatusFilter:
  name: status
  in: query
  description: Only the entries with this status.
  schema: { $ref: "schemas.yaml#/SyncStatus" }
  example: pending

SyncRecordTypeFilter:
  name: record_type
  in: query
  description: Only the entries of this record type.
  schema: { $ref: "schemas.yaml#/SyncTypeName" }
  example: project

SyncPage:
  name: page
  in: query
  description: The page, counted from 1, which is the default.
  schema: { type: integer, minimum: 1, maximum: 1000000 }
  example: 1

SyncPerPage:
  name: per_page
  in: query
  description: Entries on a page.
  schema: { type: integer, minimum: 1, maximum: 100, default: 25 }
  example: 25
