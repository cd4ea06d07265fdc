"""Bridges from other logging programs. An adapter turns one program's packets into events."""
