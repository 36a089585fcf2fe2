"""A scenario's inputs as a spreadsheet, and back."""
