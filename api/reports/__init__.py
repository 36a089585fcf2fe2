"""A job for people: one account of it, which the page, the PDF and the workbook all show."""
