FROM python:3.11-slim-bookworm

RUN apt-get update \
    && apt-get install -y --no-install-recommends \
        libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fontconfig fonts-liberation \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --system --create-home --home-dir /var/lib/psip psip

COPY requirements.txt /src/
RUN pip install --no-cache-dir --requirement /src/requirements.txt
COPY . /src
RUN pip install --no-cache-dir --no-deps /src

USER psip
ENV PSIP_DATA_DIR=/var/lib/psip PYTHONUNBUFFERED=1
VOLUME /var/lib/psip
EXPOSE 8000
CMD ["psip", "serve", "--host", "0.0.0.0"]
