"""A team that is not there: it plays a made-up contest, or a real log, through real positions."""
