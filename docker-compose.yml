# See docs/deployment.md: this needs a password in .env, and the API needs a key before it starts.
x-averted: &averted
  build: .
  image: averted
  environment:
    PGPASSWORD: ${POSTGRES_PASSWORD:?put a password in .env}
    AVERTED_DATABASE_URL: ${AVERTED_DATABASE_URL:-postgresql://averted@postgres/averted}
    AVERTED_BROKER_URL: ${AVERTED_BROKER_URL:-redis://redis/0}
    # Each comes from .env or the shell. An empty one keeps its default.
    AVERTED_DATA: ${AVERTED_DATA:-}
    AVERTED_CORS_ORIGINS: ${AVERTED_CORS_ORIGINS:-}
    AVERTED_ROOT_PATH: ${AVERTED_ROOT_PATH:-}
    AVERTED_DATABASE_SECONDS: ${AVERTED_DATABASE_SECONDS:-}
    AVERTED_LEASE_SECONDS: ${AVERTED_LEASE_SECONDS:-}
    AVERTED_MAX_ATTEMPTS: ${AVERTED_MAX_ATTEMPTS:-}
    AVERTED_MAX_JOB_SECONDS: ${AVERTED_MAX_JOB_SECONDS:-}
    AVERTED_MAX_QUEUED_JOBS: ${AVERTED_MAX_QUEUED_JOBS:-}
    AVERTED_MAX_PREVIEWS: ${AVERTED_MAX_PREVIEWS:-}
    AVERTED_MAX_FILE_SECONDS: ${AVERTED_MAX_FILE_SECONDS:-}
    AVERTED_MAX_FILE_MEMORY: ${AVERTED_MAX_FILE_MEMORY:-}
    AVERTED_MAX_BODY_BYTES: ${AVERTED_MAX_BODY_BYTES:-}
    AVERTED_MAX_UNZIPPED_BYTES: ${AVERTED_MAX_UNZIPPED_BYTES:-}
    AVERTED_MAX_NESTING: ${AVERTED_MAX_NESTING:-}
    AVERTED_MAX_FORMULA_LENGTH: ${AVERTED_MAX_FORMULA_LENGTH:-}
    AVERTED_MAX_OPERATIONS: ${AVERTED_MAX_OPERATIONS:-}
    AVERTED_MAX_ITERATIONS: ${AVERTED_MAX_ITERATIONS:-}
    AVERTED_MAX_CYCLES: ${AVERTED_MAX_CYCLES:-}
    AVERTED_MAX_STATES: ${AVERTED_MAX_STATES:-}
    AVERTED_MAX_STRATEGIES: ${AVERTED_MAX_STRATEGIES:-}
    AVERTED_MAX_GROUPS: ${AVERTED_MAX_GROUPS:-}
    AVERTED_MAX_NUMBERS: ${AVERTED_MAX_NUMBERS:-}
    AVERTED_MAX_ROWS: ${AVERTED_MAX_ROWS:-}
    AVERTED_MAX_WORK: ${AVERTED_MAX_WORK:-}
    AVERTED_MAX_PREVIEW_WORK: ${AVERTED_MAX_PREVIEW_WORK:-}
    AVERTED_MAX_PREVIEW_ITERATIONS: ${AVERTED_MAX_PREVIEW_ITERATIONS:-}

x-service: &service
  <<: *averted
  restart: unless-stopped
  stop_grace_period: 20s
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_healthy}

services:
  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: averted
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?put a password in .env}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, averted]
      interval: 2s
      retries: 30

  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, ""]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 2s
      retries: 30

  migrate:
    <<: *averted
    command: [averted, migrate]
    depends_on:
      postgres: {condition: service_healthy}

  api:
    <<: *service
    command: [averted, serve, --host, 0.0.0.0]
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 10s

  worker:
    <<: *service
    command: [averted, worker]

volumes:
  database:
