FROM python:3.13-slim AS build
COPY . /source
RUN python -m venv /opt/multiop \
    && /opt/multiop/bin/pip install --no-cache-dir -c /source/constraints.txt /source

FROM python:3.13-slim
COPY --from=build /opt/multiop /opt/multiop
RUN useradd --uid 7373 --no-create-home multiop && install -d -o multiop /station
ENV PATH=/opt/multiop/bin:$PATH PYTHONUNBUFFERED=1
USER multiop
VOLUME /station
EXPOSE 7373
HEALTHCHECK --interval=15s --start-period=30s CMD ["python", "-c", "import urllib.request as u; u.build_opener(u.ProxyHandler({})).open('http://127.0.0.1:7373/healthz', timeout=5)"]
ENTRYPOINT ["multiop"]
CMD ["serve", "/station", "--hide-keys"]
