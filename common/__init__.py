"""What the API, the workers and the command line all use: settings, logs and the problem format."""
