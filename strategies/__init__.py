"""Runs, plans and scenarios: the analysis task, the pages, printing and the API."""
