"""Work that is queued in the store, and done by Celery workers or in this process."""
