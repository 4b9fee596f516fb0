"""What the routes and the console work with."""

from collections.abc import Callable
from functools import partial
from typing import Annotated, ParamSpec, TypeVar

from anyio import CapacityLimiter, to_thread
from fastapi import Depends, Request

from api.limits import Limits, RateLimit
from api.metrics import Metrics
from api.waiting import Watcher
from audit.database.store import Store
from worker.publish import Publisher
from worker.settings import QueueSettings

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


class Service:
    def __init__(self, settings: QueueSettings, limits: Limits) -> None:
        self.settings = settings
        self.limits = limits
        self.store = Store.open(settings)
        self.publisher = Publisher(settings)
        self.rate = RateLimit(limits.rate_per_minute, limits.rate_burst)
        self.watcher = Watcher(self.store)
        self.metrics = Metrics(self.store, self.publisher)
        self._heavy = CapacityLimiter(limits.heavy_requests)
        self._light = CapacityLimiter(40)

    async def heavy(
        self, work: Callable[Arguments, Result], *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Result:
        """Run work that may take seconds, a few at a time, so that it cannot take the threads of quick requests."""
        return await to_thread.run_sync(partial(work, *args, **kwargs), limiter=self._heavy)

    async def light(
        self, work: Callable[Arguments, Result], *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Result:
        """Run a query or a commit from an async route. It never queues behind heavy work."""
        return await to_thread.run_sync(partial(work, *args, **kwargs), limiter=self._light)

    def close(self) -> None:
        self.publisher.close()
        self.store.close()


def service_of(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


async def _service(request: Request) -> Service:
    return service_of(request)


ServiceDep = Annotated[Service, Depends(_service)]
