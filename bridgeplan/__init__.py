"""The Django project: settings, accounts, the job row and what every app shares."""
