"""A [sources.NAME] section of the settings."""

import re
from typing import Annotated

from pydantic import AfterValidator, Field, field_validator

from yardload.tasks.settings.section import Section
from yardload.tasks.vocabulary.kinds import KINDS

VARIABLE = r"\$\{?(\w+)\}?"  # stands in a URL for the password


class Source(Section):
    kind: str = Field(description="The kind of input that the rows are.")
    url: str = Field(description="The database, in SQLAlchemy's form.", repr=False)
    query: str = Field(min_length=1, description="One SELECT, whose column names are the headers.")
    optional: bool = Field(False, description="Whether a night goes on while this is down.")
    retries: int = Field(2, ge=0, le=100, description="How often the flow tries it again.")
    retry_delay_seconds: float = Field(5.0, ge=0, description="The pause before each retry.")
    timeout_seconds: int = Field(600, ge=1, description="How long the database may keep silent.")

    @field_validator("kind")
    @classmethod
    def _known_kind(cls, kind: str) -> str:
        if kind not in KINDS:
            raise ValueError(f"must be one of {', '.join(KINDS)}")
        return kind

    @field_validator("url")
    @classmethod
    def _without_password(cls, url: str) -> str:
        """The settings go into every backup."""
        if not re.match(r"[\w+]+://", url):
            raise ValueError("write it as in postgresql://reader:${DB_PASSWORD}@host/database")
        written = re.match(r"[\w+]+://[^:/]*:([^@]+)@", url)
        is_secret = written and not re.fullmatch(VARIABLE, written[1])
        if is_secret or re.search(r"(?i)(password|passwd|pwd)(=|%3d)", url):
            raise ValueError(
                "it holds a password. Put that in an environment variable, and name the variable "
                "in its place, as in postgresql://reader:${DB_PASSWORD}@host/database"
            )
        return url


def _plain_name(name: str) -> str:
    """Without a dot or a slash, it is the name of no table in the inbox."""
    if not re.fullmatch(r"[\w-]{1,60}", name):
        raise ValueError("name a source with letters, digits, _ and - only")
    return name


SourceName = Annotated[str, AfterValidator(_plain_name)]
