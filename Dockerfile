FROM python:3.11-slim AS build
WORKDIR /source
COPY . .
ARG EXTRAS=farm,netcdf,s3,sftp
RUN python -m venv /opt/windsite \
    && /opt/windsite/bin/pip install --no-cache-dir --constraint constraints.txt ".[${EXTRAS}]"

FROM python:3.11-slim
RUN useradd --create-home --uid 10001 windsite \
    && install --directory --owner windsite --group windsite /data /data/reports /data/backups
COPY --from=build /opt/windsite /opt/windsite
ENV PATH=/opt/windsite/bin:$PATH PYTHONUNBUFFERED=1
USER windsite
WORKDIR /data
CMD ["windsite", "--help"]
