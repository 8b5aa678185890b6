ErrorPage:
  description: A small page that says what went wrong, with the problem's code and the request's id.
  content:
    text/html:
      schema: { type: string }
      example: <!doctype html><title>Not Found</title>
