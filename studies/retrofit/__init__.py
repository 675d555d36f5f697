"""Seismic loss and retrofit ranking: the records, settings and pages."""
