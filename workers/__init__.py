"""The Celery app, the job task and the sweeper."""
