# Untested: these services have not been run. See docs/nodes.md.
x-node: &node
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 35s
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_started }
  environment:
    ROWGATE_DATABASE: ${ROWGATE_DATABASE:?the URL of the database to serve}
    ROWGATE_SECRET: ${ROWGATE_SECRET:?at least 16 random characters}
    ROWGATE_STORE: postgres://rowgate:${POSTGRES_PASSWORD:?letters and digits}@postgres/rowgate
    ROWGATE_REDIS: redis://redis

services:
  node-1:
    <<: *node
    ports: ["127.0.0.1:3001:3000"]

  node-2:
    <<: *node
    ports: ["127.0.0.1:3002:3000"]

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: rowgate
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?letters and digits}
    volumes: ["store:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=rowgate]
      interval: 2s
      retries: 30

  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, ""]

volumes:
  store:
