operationId: showConsole
tags: [Console]
summary: Show the console
description: One page. Its screens have their addresses in the fragment.
x-access: public
x-rate-limit: none
x-audit: false
responses:
  "200":
    description: The page.
    content:
      text/html:
        schema: { type: string }
        example: <!doctype html><title>Rowgate</title>
  default: { $ref: "../shared/responses.yaml#/Failure" }
