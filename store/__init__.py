"""The tables, and the queries on them. It runs on SQLite and on PostgreSQL."""
