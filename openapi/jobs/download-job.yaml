operationId: downloadJob
tags: [Jobs]
summary: Download a job's file
description: For its owner, for 24 hours after the job completed. While the job is unfinished, the answer is 409.
x-access: { scopes: [] }
x-features: [exports]
x-file: true
parameters:
  - $ref: "parameters.yaml#/JobId"
responses:
  "200":
    description: The file.
    content:
      text/csv:
        schema: { type: string }
        example: "month,revenue\r\n2026-03,592.06\r\n"
      application/x-ndjson:
        schema: { type: string }
        example: "{\"month\":\"2026-03\",\"revenue\":\"592.06\"}\n"
      application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
        schema: { type: string, format: binary }
        example: PK
      application/zip:
        schema: { type: string, format: binary }
        example: PK
      application/pdf:
        schema: { type: string, format: binary }
        example: "%PDF"
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "404": { $ref: "../shared/responses.yaml#/NotFound" }
  "409": { $ref: "../shared/responses.yaml#/Conflict" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
