# A server, NATS and two workers; see docs/operations.md. NATS is reachable only from these.
services:
  server:
    build: .
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["data:/data"]
    environment:
      NEWTON_ORACLE_NATS: &nats nats://oracle:${NATS_PASSWORD:?choose one of letters and digits}@nats:4222
    depends_on: [nats]
    restart: unless-stopped

  worker:
    build: .
    command: [worker]
    environment:
      NEWTON_ORACLE_NATS: *nats
    healthcheck:
      disable: true
    deploy:
      replicas: 2
    depends_on: [nats]
    restart: unless-stopped

  nats:
    image: nats:2
    command: ["-js", "--user", "oracle", "--pass", "${NATS_PASSWORD}"]
    restart: unless-stopped

volumes:
  data:
