# Settings come from a file named .env beside this one. See docs/deploying.md.
name: team-fmea

x-app: &app
  build: .
  restart: unless-stopped
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  volumes: ["data:/data"]
  environment:
    FMEA_SECRET_KEY: ${FMEA_SECRET_KEY:?Set it in .env}
    # The password goes apart from the address, so that it needs no escaping.
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
    DATABASE_URL: postgresql://fmea@postgres:5432/fmea
    REDIS_URL: redis://redis:6379/0
    FMEA_URL: ${FMEA_URL:-}
    # The port is open to this machine alone, so whatever reaches it is the proxy.
    FMEA_TRUSTED_PROXY: "*"
    FMEA_ALLOWED_HOSTS: ${FMEA_ALLOWED_HOSTS:-localhost}
    FMEA_TIME_ZONE: ${FMEA_TIME_ZONE:-}
    FMEA_API_RATE: ${FMEA_API_RATE:-}
    EMAIL_URL: ${EMAIL_URL:-}
    FMEA_MAIL_FROM: ${FMEA_MAIL_FROM:-}
    FMEA_OIDC_ISSUER: ${FMEA_OIDC_ISSUER:-}
    FMEA_OIDC_CLIENT_ID: ${FMEA_OIDC_CLIENT_ID:-}
    FMEA_OIDC_CLIENT_SECRET: ${FMEA_OIDC_CLIENT_SECRET:-}
    FMEA_OIDC_NAME: ${FMEA_OIDC_NAME:-}
    FMEA_OIDC_DOMAINS: ${FMEA_OIDC_DOMAINS:-}
    FMEA_OIDC_TRUST_EMAIL: ${FMEA_OIDC_TRUST_EMAIL:-}

services:
  web:
    <<: *app
    command: [team-fmea, serve, --host, 0.0.0.0, --port, "8000"]
    ports: ["127.0.0.1:8000:8000"]
    depends_on:
      postgres: {condition: service_healthy}
      redis: {condition: service_healthy}
    healthcheck:
      test: [CMD, team-fmea, healthcheck, web, --port, "8000"]
      interval: 20s
      timeout: 15s
      start_period: 2m

  worker:
    <<: *app
    command: [team-fmea, worker]
    depends_on:
      web: {condition: service_healthy}
    healthcheck:
      test: [CMD, team-fmea, healthcheck, worker]
      interval: 30s
      timeout: 15s
      start_period: 1m

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: fmea
      POSTGRES_DB: fmea
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -p, "5432", -U, fmea]
      interval: 5s
      retries: 20

  redis:
    image: redis:7
    restart: unless-stopped
    # It only wakes workers. The jobs themselves are in PostgreSQL, so it keeps nothing.
    command: [redis-server, --port, "6379", --save, "", --appendonly, "no"]
    healthcheck:
      test: [CMD, redis-cli, -p, "6379", ping]
      interval: 5s
      retries: 20

volumes:
  data:
  postgres:
