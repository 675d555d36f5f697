"""Inspection intervals for dams and bridges."""
