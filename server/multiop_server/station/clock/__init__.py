"""Station time: keeping it, noticing when it jumps, and mending what it misdated."""
