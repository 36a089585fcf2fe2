"""A result as people read it: its account, charts, PDF and workbook. It knows no HTTP."""
