"""A quality engineer's work across the fleet."""

from api.routes.quality import attachments, batches, changes, queue, standard, timeline

ROUTERS = (queue.router, batches.router, attachments.router, changes.router, standard.router, timeline.router)
