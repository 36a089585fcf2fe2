"""The engine: a scenario goes in, tables come out. It knows no HTTP, database or queue."""
