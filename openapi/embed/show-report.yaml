operationId: showReport
tags: [Embeds]
summary: Show a report as a chart, figures or a table
description: |
  A public report needs no token, and is cached briefly. A published one needs an embed token with the `views` scope,
  whose `allowed_domains` say which sites may frame the page. People see the answer, so a refusal is a page too.
x-access: public
x-features: [embeds, reports]
parameters:
  - name: slug
    in: path
    required: true
    description: The report's slug.
    schema: { type: string }
    example: revenue-by-month
  - name: token
    in: query
    description: An embed token. With one, the report runs under that token's rules, even if it is public.
    schema: { type: string }
    example: dba_example
  - name: tenant
    in: query
    description: Whose public report it is. By default, the default tenant's. With a token, it can only be the token's own.
    schema: { type: string }
    example: default
  - name: id
    in: query
    description: The saved report's `id`. With it, the address never shows a later report that has the same slug.
    schema: { type: string }
    example: mVn0c3Yw7kQ2bT9xLs4RfA
  - name: type
    in: query
    description: In place of the report's own type of chart, where its columns allow.
    schema: { type: string, enum: [bar, line, area, pie, kpi, table] }
    example: line
  - name: theme
    in: query
    description: By default, the reader's system chooses.
    schema: { type: string, enum: [auto, light, dark] }
    example: dark
  - name: filter
    in: query
    description: As on a list, over the report's own columns. Only with a token.
    schema:
      type: array
      items: { type: string }
    example: ["month.gte:2026-01"]
responses:
  "200":
    description: The page.
    content:
      text/html:
        schema: { type: string }
        example: <!doctype html><title>Revenue by month</title>
  "400": { $ref: "responses.yaml#/ErrorPage" }
  "401": { $ref: "responses.yaml#/ErrorPage" }
  "403": { $ref: "responses.yaml#/ErrorPage" }
  "404": { $ref: "responses.yaml#/ErrorPage" }
  default: { $ref: "responses.yaml#/ErrorPage" }
