FROM python:3.11-slim

ENV PYTHONUNBUFFERED=1 BRIDGEPLAN_HOME=/data XDG_CACHE_HOME=/data/cache
COPY . /source
RUN pip install --no-cache-dir -c /source/constraints.txt "/source[mains]" \
    && rm -r /source \
    && useradd --uid 10001 --create-home bridgeplan \
    && install -d -o bridgeplan /data

USER bridgeplan
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["bridgeplan", "serve", "--host", "0.0.0.0", "--port", "8000"]
