"""The station's web app: the routes that a mirror cannot serve."""
