"""The records: districts, bridges, inspections, repairs and budgets, and their import and export."""
