operationId: cancelJob
tags: [Jobs]
summary: Cancel a job
description: Stops a job that is unfinished. A finished job keeps its status, and loses its file.
x-access: { scopes: [] }
parameters:
  - $ref: "parameters.yaml#/JobId"
responses:
  "200": { $ref: "responses.yaml#/OneJob" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "404": { $ref: "../shared/responses.yaml#/NotFound" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
