"""The section [report] of the settings."""

from typing import Literal

from pydantic import Field

from yardload.tasks.settings.section import Section

Language = Literal["en", "ko"]


class Report(Section):
    language: Language = Field(
        "en", description="The language of the report and workbooks, and the desk's first: en, ko."
    )
