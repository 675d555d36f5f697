"""The companion studies: their records, jobs and pages. Their mathematics is in `analysis`."""
