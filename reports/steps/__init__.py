"""What someone needs to choose a model, adjust it and ask it questions, before any job is run."""
