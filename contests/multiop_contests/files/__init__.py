"""Logs as files: reading what members hand over, and writing what sponsors want."""
