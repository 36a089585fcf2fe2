"""What the API and the workers both use: settings, logs, JSON, the form of an error, lasting threads."""
