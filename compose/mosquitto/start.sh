#!/bin/sh
# Runs Mosquitto with the keys from the environment. MQTT_LISTEN is "PORT [ADDRESS]".
set -eu
here=$(cd "$(dirname "$0")" && pwd)
umask 077
cd "$(mktemp -d)"
printf '%s\n' "station:${MULTIOP_STATION_KEY:?}" "server:${MULTIOP_SERVER_KEY:?}" \
  "mirror:${MULTIOP_MIRROR_KEY:?}" >passwords
mosquitto_passwd -U passwords
cp "$here/access.acl" .
{
  echo "user $(id -un)"
  echo "listener ${MQTT_LISTEN:-1883}"
  cat "$here/mosquitto.conf"
} >mosquitto.conf
exec mosquitto -c mosquitto.conf
