FROM node:22-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
RUN npm ci --workspaces=false --ignore-scripts
COPY . .
RUN npm run build && npm prune --workspaces=false --omit=dev --ignore-scripts

FROM node:22-bookworm-slim
COPY --from=build /app/package.json /app/LICENSE /app/
COPY --from=build /app/node_modules /app/node_modules
COPY --from=build /app/dist /app/dist
COPY --from=build /app/examples /app/examples
RUN ln -s /app/dist/src/main.js /usr/local/bin/hotsearch && install -d -o node -g node /data

# The image's user "node", by number, which is what Kubernetes needs for runAsNonRoot.
USER 1000:1000
# Relative paths, such as the embedded store's and an archive's, lie in the volume.
WORKDIR /data
VOLUME /data
# So do the positions of `ship`.
ENV XDG_STATE_HOME=/data
# A new store takes this zone, and keeps it. Give yours with --env TZ=Europe/Berlin.
ENV TZ=Asia/Shanghai
ENV NODE_ENV=production HOTSEARCH_HOST=0.0.0.0 HOTSEARCH_PORT=3000
EXPOSE 3000
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s \
  CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.HOTSEARCH_PORT}/health`).then((reply) => process.exit(reply.ok ? 0 : 1))"]
ENTRYPOINT ["hotsearch"]
CMD ["serve"]
