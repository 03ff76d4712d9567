import hashlib

from yardload import sql
from yardload.tasks.warehouse.migrations import MIGRATIONS

# Add a line when a migration is released. Never change one: yards have stored data under these.
RELEASED = {
    "001_inputs": "f68bbf28b05826b2",
    "002_nights": "35cbbedb36893f1c",
    "003_studies": "6a8b652e5bf9679e",
    "004_orders": "6080c98f9dc6166d",
    "005_richer_inputs": "8ae6febffca06014",
    "006_shops": "643eb5f486b8a941",
    "007_lateness": "f2e080dd3188053a",
    "008_forecasts": "bc18c312357aae35",
    "009_painting": "2e382d28099edc07",
}


def test_a_released_migration_is_never_edited():
    digests = {
        name.removeprefix("migrations/"): hashlib.sha256(sql.read(name).encode()).hexdigest()[:16]
        for name in MIGRATIONS.values()
    }
    assert digests.items() >= RELEASED.items()
