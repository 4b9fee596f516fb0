"""The Celery application: validation tasks, the nightly run and webhook delivery."""
