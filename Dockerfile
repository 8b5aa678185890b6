# Untested: this image has not been built or run.

# The full image has the compiler that better-sqlite3 needs where it finds no binary.
FROM node:22-bookworm AS build
WORKDIR /app
COPY . .
# Installing builds dist too.
RUN npm ci --include=dev && npm prune --omit=dev --ignore-scripts

FROM node:22-bookworm-slim
COPY --from=build /app/package.json /app/
COPY --from=build /app/node_modules /app/node_modules
COPY --from=build /app/openapi /app/openapi
COPY --from=build /app/docs /app/docs
COPY --from=build /app/dist /app/dist
RUN ln -s /app/dist/src/cli/main.js /usr/local/bin/rowgate && install -d -o node -g node /data

# A SQLite store goes in /data/.rowgate. A node with a server store keeps nothing here.
WORKDIR /data
USER node
ENV NODE_ENV=production ROWGATE_HOST=0.0.0.0 ROWGATE_PORT=3000
EXPOSE 3000
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s \
  CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.ROWGATE_PORT}/api/health`).then(({ ok }) => process.exit(ok ? 0 : 1))"]
ENTRYPOINT ["rowgate"]
CMD ["serve"]
