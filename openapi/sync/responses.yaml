SyncEntityList:
  description: The record types.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data: { type: array, items: { $ref: "schemas.yaml#/SyncEntity" } }
      example:
        data:
          - record_type: project
            label: Project
            resource: projects
            defaults: { billing_type: 1 }
            create_missing: false

OneSyncEntity:
  description: The record type.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data: { $ref: "schemas.yaml#/SyncEntity" }
      example:
        data:
          record_type: project
          label: Project
          resource: projects
          defaults: { billing_type: 1 }
          create_missing: false

SyncMappingList:
  description: The mappings.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data: { type: array, items: { $ref: "schemas.yaml#/SyncMapping" } }
      example:
        data:
          - record_type: project
            field_id: custentity_supplier
            field_type: string
            target: custom_fields.projects_supplier
            references: null
            nullable: true
            is_synced: true
            is_readonly: false
            conflict_policy: remote-wins
            normalization_rule: { format: string, maxLength: 255 }

OneSyncMapping:
  description: The mapping.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data: { $ref: "schemas.yaml#/SyncMapping" }
      example:
        data:
          record_type: project
          field_id: custentity_supplier
          field_type: string
          target: custom_fields.projects_supplier
          references: null
          nullable: true
          is_synced: true
          is_readonly: false
          conflict_policy: remote-wins
          normalization_rule: { format: string, maxLength: 255 }

OneSyncLink:
  description: The link.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data: { $ref: "schemas.yaml#/SyncLink" }
      example:
        data:
          record_type: project
          record_id: "12345"
          local_id: "7"

SyncOutcomes:
  description: An outcome for one event, or an array in the order of the events.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data:
            oneOf:
              - { $ref: "schemas.yaml#/SyncOutcome" }
              - { type: array, items: { $ref: "schemas.yaml#/SyncOutcome" } }
      example:
        data:
          event_id: e-1
          outcome: applied
          local_id: "7"
          skipped: []

SyncDeadLetterPage:
  description: A page of entries.
  content:
    application/json:
      schema:
        type: object
        required: [data, meta, links]
        properties:
          data: { type: array, items: { $ref: "schemas.yaml#/SyncDeadLetter" } }
          meta: { $ref: "../data/schemas.yaml#/PageMeta" }
          links: { $ref: "../data/schemas.yaml#/PageLinks" }
      example:
        data:
          - id: 2
            tenant_id: 1
            status: pending
            record_type: project
            record_id: "12345"
            error_reason: "Schema validation failed: 'isInactive' must be boolean, got string."
            error_class: validation_error
            attempts: 1
            created_at: "2026-03-09T14:30:00.000Z"
            updated_at: "2026-03-09T14:30:00.000Z"
            payload: { eventId: e-1, recordType: project, recordId: "12345", changes: { isInactive: "false" } }
            withheld_fields: []
        meta:
          page: 1
          per_page: 25
          total: 1
          total_pages: 1
          has_more: false
          next_cursor: null
          execution_time_ms: 1.2
          current_page: 1
          last_page: 1
        links:
          self: /api/sync/v1/dlq
          first: /api/sync/v1/dlq?page=1
          last: /api/sync/v1/dlq?page=1
          prev: null
          next: null

OneSyncDeadLetter:
  description: The entry.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data: { $ref: "schemas.yaml#/SyncDeadLetter" }
      example:
        data:
          id: 2
          tenant_id: 1
          status: dismissed
          record_type: project
          record_id: "12345"
          error_reason: "Schema validation failed: 'isInactive' must be boolean, got string."
          error_class: validation_error
          attempts: 1
          created_at: "2026-03-09T14:30:00.000Z"
          updated_at: "2026-03-09T14:30:00.000Z"
          payload: { eventId: e-1, recordType: project, recordId: "12345", changes: { isInactive: "false" } }
          withheld_fields: []

InspectedSyncDeadLetter:
  description: The entry, with the sides of any conflict.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data: { $ref: "schemas.yaml#/SyncInspection" }
      example:
        data:
          id: 2
          tenant_id: 1
          status: pending
          record_type: project
          record_id: "12345"
          error_reason: "Changed here since the last sync: 'title'. Retry with a side."
          error_class: conflict
          attempts: 1
          created_at: "2026-03-09T14:30:00.000Z"
          updated_at: "2026-03-09T14:30:00.000Z"
          payload: { eventId: e-1, recordType: project, recordId: "12345", changes: { title: Theirs } }
          withheld_fields: []
          conflicts: [{ field_id: title, target: name, local: Ours, remote: Theirs }]

RetriedSyncDeadLetter:
  description: The entry, and what became of its event.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data: { $ref: "schemas.yaml#/SyncRetried" }
      example:
        data:
          id: 2
          tenant_id: 1
          status: retried
          record_type: project
          record_id: "12345"
          error_reason: "Schema validation failed: 'isInactive' must be boolean, got string."
          error_class: validation_error
          attempts: 1
          created_at: "2026-03-09T14:30:00.000Z"
          updated_at: "2026-03-09T14:30:00.000Z"
          payload: { eventId: e-1, recordType: project, recordId: "12345", changes: { isInactive: false } }
          withheld_fields: []
          result:
            event_id: e-1
            outcome: applied
            local_id: "7"
            skipped: []
