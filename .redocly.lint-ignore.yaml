# The GraphQL specification fixes this name.
openapi/data/graphql.yaml:
  rule/json-keys-are-snake-case:
    - "#/GraphqlRequest/properties/operationName"
# People see these errors, in a frame.
openapi/embed/responses.yaml:
  rule/errors-are-problems:
    - "#/ErrorPage/content/text~1html"
