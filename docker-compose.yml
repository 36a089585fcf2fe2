# See docs/deployment.md: this needs a password in .env, and the API needs a key before it starts.
x-averted: &averted
  build: .
  image: averted
  environment:
    AVERTED_DATABASE_URL: postgresql://averted:${POSTGRES_PASSWORD:?put a password in .env}@postgres/averted
    AVERTED_BROKER_URL: redis://redis/0

x-service: &service
  <<: *averted
  restart: unless-stopped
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
