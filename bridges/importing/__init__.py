"""One importer for the page, the command and the API: file → sheets → layout → rows → changes."""
