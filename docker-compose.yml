# Kafka, Redis, the service and generated traffic on one machine. See docs/operations.md.
# For your own records, remove `generator`, and send them to search-log-topic at 127.0.0.1:9092.
# Kafka and Redis have no passwords here, so do not publish their ports beyond loopback.
name: hotsearch

services:
  kafka:
    image: apache/kafka:4.1.0
    restart: unless-stopped
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      # A client is told which address to use, so containers and the host need a listener each.
      KAFKA_LISTENERS: INTERNAL://:19092,HOST://:9092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: INTERNAL://kafka:19092,HOST://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INTERNAL:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INTERNAL
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_NUM_PARTITIONS: 3
      # One node cannot hold the three replicas that Kafka's own topics ask for.
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
    ports:
      - 127.0.0.1:9092:9092
    volumes:
      - kafka:/var/lib/kafka/data
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, 'kafka:19092', --list]
      interval: 15s
      timeout: 15s
      start_period: 60s

  redis:
    image: redis:7.4-alpine
    restart: unless-stopped
    command: [redis-server, --appendonly, 'yes', --maxmemory-policy, noeviction]
    volumes:
      - redis:/data
    healthcheck:
      # While Redis loads its data, it answers with an error and redis-cli still exits with 0.
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s
      timeout: 5s
      start_period: 60s

  hotsearch:
    build: .
    restart: unless-stopped
    command: [serve, --archive, archive]
    environment:
      # The zone of times that name none. The store keeps the one that it is made with.
      TZ: Asia/Shanghai
      # Variables, so that `docker compose exec hotsearch hotsearch status` has them too.
      HOTSEARCH_KAFKA: kafka:19092
      HOTSEARCH_REDIS: redis://redis:6379
      # Optional. Without it, `docker compose exec hotsearch hotsearch token` prints the one that was made.
      HOTSEARCH_TOKEN: ${HOTSEARCH_TOKEN:-}
    ports:
      - 127.0.0.1:3000:3000
    volumes:
      - hotsearch:/data
    depends_on:
      kafka: { condition: service_healthy }
      redis: { condition: service_healthy }
    stop_grace_period: 45s
    healthcheck:
      test:
        - CMD
        - node
        - -e
        - fetch('http://127.0.0.1:3000/ready').then((reply) => process.exit(+!reply.ok))
      interval: 10s
      timeout: 5s
      start_period: 60s

  generator:
    build: .
    restart: unless-stopped
    command: [mock, --kafka, 'kafka:19092', --vocabulary, '10000']
    environment:
      TZ: Asia/Shanghai
    depends_on:
      kafka: { condition: service_healthy }
    # It prints each record that it sends.
    logging:
      driver: local
    # It has no port to ask, and is restarted if it exits.
    healthcheck:
      disable: true

volumes:
  kafka:
  redis:
  hotsearch:
