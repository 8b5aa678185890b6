JobStatus:
  description: A job that is `queued` or `running` is unfinished. The other three are final.
  type: string
  enum: [queued, running, completed, failed, cancelled]

JobProgress:
  description: How far the job has got. Imports and exports count rows.
  type: object
  required: [done, total]
  properties:
    done: { type: integer }
    total: { type: [integer, "null"], description: Null until it is known. }

JobError:
  description: The problem that made a job fail.
  type: object
  required: [code, detail]
  properties:
    code: { $ref: "../shared/schemas.yaml#/ProblemCode" }
    detail: { type: string }
    errors:
      description: The messages for each field or parameter at fault.
      type: object
      additionalProperties:
        type: array
        items: { type: string }

Job:
  description: Work that goes on after its request has been answered.
  type: object
  required:
    - id
    - kind
    - status
    - progress
    - result
    - error
    - attempts
    - download_url
    - download_bytes
    - created_at
    - started_at
    - finished_at
    - expires_at
  properties:
    id: { type: string }
    kind: { type: string, description: "What it does, such as `import` or `report-export`." }
    status: { $ref: "#/JobStatus" }
    progress: { $ref: "#/JobProgress" }
    result:
      description: |
        Once it has completed. A report export gives `report`, `format` and `rows`. An import gives an `ImportResult`,
        also when it has failed on bad rows.
      type: [object, "null"]
      additionalProperties: true
    error:
      oneOf:
        - $ref: "#/JobError"
        - type: "null"
    attempts: { type: integer, description: How often it has been started. }
    download_url: { type: [string, "null"], description: "The path of its file, while it has one." }
    download_bytes: { type: [integer, "null"] }
    created_at: { type: string, format: date-time }
    started_at: { type: [string, "null"], format: date-time }
    finished_at: { type: [string, "null"], format: date-time }
    expires_at: { type: string, format: date-time, description: When it and its file are deleted. }
