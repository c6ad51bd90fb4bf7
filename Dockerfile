FROM node:22-bookworm-slim AS compile
WORKDIR /app
COPY . .
RUN npm ci && npm prune --omit=dev --ignore-scripts

FROM node:22-bookworm-slim
COPY --from=compile /app/package.json /app/
COPY --from=compile /app/node_modules /app/node_modules
COPY --from=compile /app/dist /app/dist
COPY --from=compile /app/templates /app/templates
COPY --from=compile /app/registry /registry
RUN ln -s /app/dist/cli/main.js /usr/local/bin/pegboard

# A number, so that Kubernetes can tell that it is not root. Only /tmp is written to.
USER 1000
ENV PEGBOARD_CACHE=/tmp/cache
EXPOSE 8080
HEALTHCHECK --start-period=5m CMD ["node", "-e", "fetch('http://127.0.0.1:8080/healthz').then((it) => process.exit(it.ok ? 0 : 1))"]

# It builds at its start, so that the CHE_SIDECAR_CONTAINERS_REGISTRY_* variables apply as in Che's image.
CMD ["sh", "-c", "pegboard build /registry --out /tmp/out && exec pegboard serve /tmp/out --host 0.0.0.0"]
