ARG BUILD_IMAGE=rust:1.95-slim-bookworm
ARG RUN_IMAGE=debian:bookworm-slim

FROM ${BUILD_IMAGE} AS build
ARG PROFILE=release
WORKDIR /source
COPY . .
RUN cargo install --locked --path . --profile "$PROFILE" --root /installed

FROM ${RUN_IMAGE}
COPY --from=build /installed/bin/newton-oracle /usr/local/bin/
# For NATS over TLS.
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
RUN install -d -o 10001 -g 10001 /data
USER 10001:10001
VOLUME /data
ENV NEWTON_ORACLE_LISTEN=0.0.0.0:8080 NEWTON_ORACLE_DATABASE=/data/newton-oracle.db
EXPOSE 8080
# The image has bash but no HTTP client.
HEALTHCHECK CMD ["bash", "-c", "exec 3<>/dev/tcp/127.0.0.1/${NEWTON_ORACLE_LISTEN##*:} && printf 'GET /healthz HTTP/1.0\\r\\n\\r\\n' >&3 && grep -q ' 200 ' <&3"]
ENTRYPOINT ["newton-oracle"]
