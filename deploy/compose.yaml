# PSIP on 127.0.0.1:8000, for the host's nginx. Its variables come from .env beside this file.
name: psip

services:
  psip:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    init: true
    restart: unless-stopped
    env_file: .env
    environment:
      DATABASE_URL: postgresql://psip:${POSTGRES_PASSWORD:?}@postgres/psip
      REDIS_URL: redis://redis/0
      PSIP_HOSTS: ${PSIP_HOSTS:?}
      PSIP_HTTPS: "1"
    ports:
      - "127.0.0.1:8000:8000"
    volumes:
      - data:/var/lib/psip
    depends_on:
      postgres:
        condition: service_healthy
      redis:
        condition: service_started

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: psip
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "psip"]
      interval: 5s
      retries: 20

  redis:
    image: redis:7
    restart: unless-stopped
    command: ["redis-server", "--save", ""]

volumes:
  data:
  database:
