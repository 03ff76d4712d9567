"""A country's public holidays."""

from datetime import date


def public_holidays(code: str, years: range) -> list[date]:
    """The holidays of a country (`KR`) or of a part of one (`DE-HH`). No code means none."""
    if not code:
        return []
    import holidays

    country, _, part = code.strip().upper().partition("-")
    try:
        return sorted(holidays.country_holidays(country, subdiv=part or None, years=years))
    except NotImplementedError:
        raise ValueError("no holidays are known for it; use an ISO code such as KR") from None
