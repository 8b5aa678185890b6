operationId: listSavedReports
tags: [Saved reports]
summary: List reports with their definitions
description: Drafts too. Each is checked against the database as it is now, and one that no longer fits says why.
x-access: { scopes: [admin] }
responses:
  "200": { $ref: "responses.yaml#/SavedReportList" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
