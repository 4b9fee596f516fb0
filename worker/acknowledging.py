"""Keeps a worker taking messages after Redis was away at the end of a task.

Kombu frees a message's place only once Redis has taken the acknowledgement. A worker with no free place asks for
nothing, so it would never notice that the connection is lost, and never make a new one.
"""

from kombu.transport import redis, virtual


class _Places(redis.QoS):
    """A message that comes again does no harm: it only says that the database has work."""

    def ack(self, delivery_tag: str) -> None:
        try:
            super().ack(delivery_tag)
        finally:
            virtual.QoS.ack(self, delivery_tag)

    def reject(self, delivery_tag: str, requeue: bool = False) -> None:
        try:
            super().reject(delivery_tag, requeue)
        finally:
            virtual.QoS.ack(self, delivery_tag)


def free_places_without_redis() -> None:
    """For the whole process."""
    redis.Channel.QoS = _Places
