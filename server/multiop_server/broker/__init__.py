"""The embedded MQTT broker, and its supervision."""
