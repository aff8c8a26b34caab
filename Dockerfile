FROM rust:1.95-bookworm AS build
WORKDIR /source
COPY . .
RUN cargo build --release --locked

FROM debian:bookworm-slim
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates && rm -rf /var/lib/apt/lists/* \
    && useradd --system laborlink && install -d -o laborlink -m 700 /data
COPY --from=build /source/target/release/laborlink /usr/local/bin/
USER laborlink
ENV LABORLINK_DATA_DIR=/data LABORLINK_LISTEN=0.0.0.0:8080
VOLUME /data
EXPOSE 8080
ENTRYPOINT ["laborlink"]
CMD ["serve"]
