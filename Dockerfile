FROM python:3.11-slim AS build
RUN python -m pip install --no-cache-dir 'uv~=0.13.15'
WORKDIR /source
COPY pyproject.toml uv.lock README.md LICENSE ./
COPY core core
COPY app app
COPY docs docs
RUN UV_PROJECT_ENVIRONMENT=/opt/nullsector python -m uv sync --frozen --no-dev --no-editable --compile-bytecode --python "$(command -v python)"

FROM python:3.11-slim
COPY --from=build /opt/nullsector /opt/nullsector
RUN useradd --create-home --uid 10001 nullsector
USER 10001
WORKDIR /home/nullsector
EXPOSE 5006
HEALTHCHECK --start-period=30s CMD ["/opt/nullsector/bin/python", "-m", "nullsector_app.cli.container", "health"]
ENTRYPOINT ["/opt/nullsector/bin/python", "-m", "nullsector_app.cli.container", "start"]
