# Copy env.example to .env and fill it in, then: docker compose up
# With certificates in certs/, add --profile tls for https:// and mqtts://.

services:
  server:
    build:
      context: ..
      dockerfile: compose/Dockerfile
    restart: unless-stopped
    init: true
    depends_on: [mosquitto]
    environment:
      MULTIOP_STATION_KEY: ${MULTIOP_STATION_KEY:?set it in .env}
      MULTIOP_CAPTAIN_KEY: ${MULTIOP_CAPTAIN_KEY:?set it in .env}
      MULTIOP_SERVER_KEY: ${MULTIOP_SERVER_KEY:?set it in .env}
      MULTIOP_MIRROR_KEY: ${MULTIOP_MIRROR_KEY:?set it in .env}
      MULTIOP_PUBLIC_URL: ${MULTIOP_PUBLIC_URL:?set it in .env}
      MULTIOP_PUBLIC_BROKER: ${MULTIOP_PUBLIC_BROKER:-mqtt://localhost:1883}
      MULTIOP_BROKER: mqtt://mosquitto:1883
      # Only the proxy may say whom it speaks for.
      FORWARDED_ALLOW_IPS: 172.29.73.2
    ports: ["${PLAIN_ADDRESS:-0.0.0.0}:7373:7373"]
    volumes: ["station:/station"]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

  mosquitto:
    image: eclipse-mosquitto:2
    restart: unless-stopped
    user: mosquitto
    entrypoint: [sh, /multiop/start.sh]
    environment:
      MULTIOP_STATION_KEY: ${MULTIOP_STATION_KEY:?set it in .env}
      MULTIOP_SERVER_KEY: ${MULTIOP_SERVER_KEY:?set it in .env}
      MULTIOP_MIRROR_KEY: ${MULTIOP_MIRROR_KEY:?set it in .env}
    ports: ["${PLAIN_ADDRESS:-0.0.0.0}:1883:1883"]
    volumes: ["./mosquitto:/multiop:ro"]

  proxy:
    profiles: [tls]
    image: nginx:stable-alpine
    restart: unless-stopped
    depends_on: [server, mosquitto]
    ports: ["443:443", "8883:8883"]
    volumes: ["./nginx.conf:/etc/nginx/nginx.conf:ro", "./certs:/certs:ro"]
    networks:
      default:
        ipv4_address: 172.29.73.2

networks:
  default:
    ipam:
      config:
        - subnet: 172.29.73.0/24
          ip_range: 172.29.73.128/25

volumes:
  station:
