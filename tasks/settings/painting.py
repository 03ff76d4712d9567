"""The [painting] section of the settings."""

from pydantic import Field

from yardload.tasks.settings.section import Section


class Painting(Section):
    enabled: bool = Field(False, description="Plan each item's painting as well as its making.")
