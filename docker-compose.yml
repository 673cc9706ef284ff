# Copy .env.example to .env and fill in its two passwords first. See docs/operations.md.
name: windsite

x-windsite: &windsite
  build: .
  init: true
  restart: unless-stopped
  env_file: .env
  environment:
    WINDSITE_DATABASE_URL: postgresql://windsite:${POSTGRES_PASSWORD:?set it in .env}@postgres/windsite
    WINDSITE_BROKER_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis/0
    FORWARDED_ALLOW_IPS: ${FORWARDED_ALLOW_IPS:-127.0.0.1}
  volumes:
    - data:/data
    - ${INBOX_FOLDER:-./inbox}:/inbox:ro
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: local
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_healthy

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: windsite
      POSTGRES_DB: windsite
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, since the server that sets up a new volume listens on its socket alone.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=windsite]
      interval: 5s
      timeout: 5s
      retries: 12

  redis:
    image: redis:7.4
    restart: unless-stopped
    user: redis
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    command:
      - sh
      - -c
      - exec redis-server --appendonly yes --maxmemory-policy noeviction --requirepass "$$REDISCLI_AUTH"
    volumes:
      - redis:/data
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s
      timeout: 5s
      retries: 12

  migrate:
    <<: *windsite
    command: [windsite, migrate]
    restart: "no"
    depends_on:
      postgres:
        condition: service_healthy

  worker:
    <<: *windsite
    command: [celery, -A, windsite_workers, worker, --loglevel=info, "--concurrency=${WORKER_PROCESSES:-2}"]
    stop_grace_period: 2m
    healthcheck:
      test: [CMD-SHELL, 'celery -A windsite_workers inspect ping --timeout 10 --destination "celery@$$(hostname)"']
      interval: 60s
      timeout: 30s
      start_period: 60s

  beat:
    <<: *windsite
    command: [celery, -A, windsite_workers, beat, --loglevel=info]
    healthcheck:
      test:
        - CMD-SHELL
        - windsite status --json | python -c "import json, sys; assert json.load(sys.stdin)['last_tick_s'] < 300"
      interval: 60s
      timeout: 30s
      start_period: 60s

  web:
    <<: *windsite
    command: [windsite, serve, --host, 0.0.0.0, --port, "8000"]
    ports:
      - "${WEB_ADDRESS:-127.0.0.1}:${WEB_PORT:-8000}:8000"
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as web; web.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 30s
      timeout: 10s
      start_period: 30s

volumes:
  postgres:
  redis:
  data:
