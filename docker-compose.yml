# Needs two passwords in a file named .env beside it; docs/operations.md says how to make it.
name: gearproof

x-gearproof: &gearproof
  build: .
  init: true
  restart: unless-stopped
  # A worker has 20 s to finish its task.
  stop_grace_period: 30s
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  # Any other GEARPROOF_ setting goes in .env too.
  env_file: .env
  environment:
    GEARPROOF_DATABASE_URL: postgresql://gearproof:${POSTGRES_PASSWORD:?put it in .env}@postgres:5432/gearproof
    GEARPROOF_REDIS_URL: redis://:${REDIS_PASSWORD:?put it in .env}@redis:6379/0
    GEARPROOF_DATA_DIR: /data
  # The signing key, which the API and the workers share, and the last checkpoint.
  volumes: ["data:/data"]
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_healthy}
  healthcheck:
    test: [CMD, gearproof, run, health]
    interval: 30s
    timeout: 20s
    start_period: 30s

services:
  api:
    <<: *gearproof
    command: [gearproof, run, api, --host, 0.0.0.0, --port, "8000"]
    # Loopback unless told otherwise: put a proxy that speaks HTTPS in front.
    ports: ["${API_ADDRESS:-127.0.0.1:8000}:8000"]
    healthcheck:
      test: [CMD, python, -c, "import httpx; httpx.get('http://127.0.0.1:8000/readyz', trust_env=False).raise_for_status()"]
      interval: 10s
      timeout: 10s
      start_period: 30s

  # docker compose up --detach --scale worker=4
  worker:
    <<: *gearproof
    command: [gearproof, run, worker]

  beat:
    <<: *gearproof
    command: [gearproof, run, beat]

  migrate:
    <<: *gearproof
    command: [gearproof, db, migrate]
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}
    healthcheck: {disable: true}

  # It carries only ids of work that PostgreSQL holds, so it keeps nothing on disk.
  redis:
    image: redis:7.2-alpine
    restart: unless-stopped
    command: [redis-server, --requirepass, "${REDIS_PASSWORD:?put it in .env}", --save, "", --appendonly, "no"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?put it in .env}
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s
      timeout: 5s

  postgres:
    image: postgres:18-alpine
    restart: unless-stopped
    shm_size: 256m
    environment:
      POSTGRES_USER: gearproof
      POSTGRES_DB: gearproof
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?put it in .env}
    volumes: ["postgres:/var/lib/postgresql"]
    healthcheck:
      # Over TCP, because the server that initialises a new volume already answers on the socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, gearproof]
      interval: 5s
      timeout: 5s
      start_period: 30s

volumes:
  data:
  postgres:
