"""A model and its result as people read them: the form, account, charts, PDF and workbook. No HTTP."""
