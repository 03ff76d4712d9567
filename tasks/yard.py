"""A yard is a folder. This is the one place that knows what lies where in it."""

from dataclasses import dataclass, replace
from datetime import UTC, date, datetime
from pathlib import Path
from zoneinfo import ZoneInfo

from yardload.tasks.common.messages import Message
from yardload.tasks.errors import UsageError
from yardload.tasks.settings import Objective, Settings, load_settings

SETTINGS_FILE = "yardload.toml"

Edition = tuple[int, int]


@dataclass(frozen=True)
class Yard:
    root: Path
    settings: Settings

    @classmethod
    def open(cls, root: Path | str) -> "Yard":
        root = Path(root).expanduser()
        yard = cls(root, load_settings(root / SETTINGS_FILE) if root.is_dir() else Settings())
        if not (yard.inbox.is_dir() or yard.warehouse.exists() or yard.results.exists()):
            raise UsageError(
                Message(
                    "{yard} is not a yard: it has no inbox folder. `yardload init {yard}` "
                    "makes one.",
                    yard=root,
                )
            )
        return yard

    def with_options(
        self, *, objective: Objective | None = None, time_limit: float | None = None
    ) -> "Yard":
        """The yard with the settings that a single run may override."""
        allocation = {"objective": objective, "time_limit_seconds": time_limit}
        return replace(self, settings=self.settings.changed("This run", allocation=allocation))

    @property
    def inbox(self) -> Path:
        return self.root / "inbox"

    @property
    def source_copies(self) -> Path:
        """The rows that each optional source last gave."""
        return self.root / "sources"

    @property
    def warehouse(self) -> Path:
        return self.root / "warehouse.duckdb"

    @property
    def results(self) -> Path:
        return self.root / "results.duckdb"

    @property
    def exchange(self) -> Path:
        return self.root / "exchange.sqlite"

    def edition(self) -> Edition | None:
        """What tells one results.duckdb from the next; None if there is none yet."""
        try:
            status = self.results.stat()
        except FileNotFoundError:
            return None
        return status.st_ino, status.st_mtime_ns

    @property
    def backups(self) -> Path:
        return self.root / "backups"

    def refuse_inbox(self, path: Path) -> None:
        if path.resolve().is_relative_to(self.inbox.resolve()):
            raise UsageError(
                Message("{path} is in the inbox, where it would be read as input.", path=path)
            )

    def out(self, night: date) -> Path:
        return self.root / "out" / night.isoformat()

    def date_at(self, moment: datetime) -> date:
        """The date in the yard's time zone at that moment."""
        return self._local(moment).date()

    def last_due(self, moment: datetime) -> date:
        """The latest night that the schedule names before that moment."""
        return self.settings.schedule.last_before(self._local(moment)).date()

    def today(self) -> date:
        return self.date_at(datetime.now(UTC))

    def _local(self, moment: datetime) -> datetime:
        zone = self.settings.calendar.timezone
        return moment.astimezone(ZoneInfo(zone) if zone else None)
