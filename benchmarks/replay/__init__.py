"""Replay maintenance policies in a world built from Massachusetts' bridge records (docs/replay.md)."""
