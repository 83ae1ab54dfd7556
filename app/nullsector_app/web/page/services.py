"""What all the pages of one server share."""

from dataclasses import dataclass, field

from nullsector_app.lessons.lesson import Lessons
from nullsector_app.web.dialogs.transfers import Transfers
from nullsector_app.web.jobs.pool import WorkerPool
from nullsector_app.web.work.keeper import Stores


@dataclass(frozen=True)
class Services:
    workers: WorkerPool
    transfers: Transfers
    lessons: Lessons
    stores: Stores = field(default_factory=Stores)

    def forget_old(self) -> None:
        self.stores.forget_old()
