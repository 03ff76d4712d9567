"""The sections of the settings that say how the shops are reached."""

from typing import Self
from urllib.parse import urlsplit

from pydantic import Field, field_validator, model_validator

from yardload.tasks.settings.section import Section

PASSWORD_VARIABLE = "YARDLOAD_SMTP_PASSWORD"


class Mail(Section):
    smtp_url: str = Field(
        "",
        description="The mail server, as smtp://USER@HOST:587 or smtps://HOST; empty means a zip. "
        f"The password comes from ${PASSWORD_VARIABLE}.",
    )
    sender: str = Field("", description="The address that the mails come from, and replies go to.")
    timeout_seconds: float = Field(30.0, gt=0, description="How long to wait for the server.")

    # Checked as a whole, since the error about a single setting would print a password.
    @model_validator(mode="after")
    def _usable(self) -> Self:
        server = urlsplit(self.smtp_url)
        if server.password is not None:
            raise ValueError(f"take the password out of smtp_url, and set {PASSWORD_VARIABLE}")
        is_address = server.scheme in ("smtp", "smtps") and server.hostname and server.port != 0
        if self.smtp_url and not is_address:
            raise ValueError("write smtp_url as smtp://HOST:PORT or smtps://HOST:PORT")
        if (self.smtp_url or self.sender) and not (
            "@" in self.sender and self.sender.isprintable()
        ):
            raise ValueError("sender must be a mail address")
        return self


class Portal(Section):
    url: str = Field(
        "", description="The address at which the shops reach `yardload portal`; empty means none."
    )
    link_days: float = Field(30, gt=0, le=366, description="How long a link opens a shop's page.")

    @field_validator("url")
    @classmethod
    def _web_address(cls, url: str) -> str:
        if url and not url.lower().startswith(("http://", "https://")):
            raise ValueError("must start with https:// or http://")
        return url
