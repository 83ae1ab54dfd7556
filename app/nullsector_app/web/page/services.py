"""What all the pages of one server share."""

from dataclasses import dataclass, field

from nullsector_app.settings.given import Given
from nullsector_app.web.jobs.pool import WorkerPool
from nullsector_app.web.page.store import Store
from nullsector_app.web.page.transfers import Transfers

_KEPT_IMPORTS_BYTES = 700_000_000


@dataclass(frozen=True)
class Services:
    workers: WorkerPool
    transfers: Transfers
    imports: Store[Given] = field(default_factory=lambda: Store(_KEPT_IMPORTS_BYTES))

    def forget_old(self) -> None:
        self.imports.forget_old()
