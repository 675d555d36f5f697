"""Water main replacement: its records, settings, pages and command."""
