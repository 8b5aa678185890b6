operationId: showSetupPage
tags: [Sign-in]
summary: Open the set-up link
description: |
  The page that the one-time link opens. It leads on to the console's form, and the code stays in the fragment of the
  address. Once there is an operator, it is 404 unless `Accept` starts with `text/html`, as a browser's does.
x-access: public
security: []
responses:
  "200":
    description: A page that leads to the form for the first user.
    content:
      text/html:
        schema: { type: string }
        example: <!doctype html><title>Set up Rowgate</title>
  "404": { $ref: "../shared/responses.yaml#/NotFound" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
