"""What a reader must know before trusting a backfill's comparison."""

from yardload.tasks.settings import Settings

MODES = {
    "replay": "Replay: the engine, history and slot filling each live with their own earlier "
    "choices, starting from the work that the shops really held.",
    "shadow": "Shadow: every night starts from the work that the shops really held, so the "
    "engine's choices do not carry forward.",
}


def assumptions(mode: str, project: str | None, settings: Settings) -> list[str]:
    forecasts = (
        "Forecasts are of the items at the shops that really made them, and are judged by the "
        "shipments reported since. Slip is the due date plus the shop's usual slip."
    )
    seen = "Each night sees only the items, progress and inspections known by then."
    if mode == "forecast":
        only = f"Only the forecasts of project {project} are judged."
        return ["Forecast: nothing is allocated.", *([only] if project else []), seen, forecasts]
    only = f"Only project {project} is allocated; other work stays where it really was."
    return [
        MODES[mode],
        *([only] if project else []),
        seen,
        forecasts,
        "Items progress and ship on their recorded dates at whichever shop they are sent to, and "
        "capacities follow what each shop really made. So the plans are compared by how evenly "
        "they share work, and not by delivery.",
        "History is historical_partner_id, else partner_id, else Yardload's live allocation. A new "
        "item without one takes the engine's shop in the history plan; an older one is left out.",
        f"The engine searches with effort {settings.allocation.effort:g} on the "
        f"{settings.allocation.objective} objective.",
    ]
