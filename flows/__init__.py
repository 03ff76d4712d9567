"""Prefect flows.

Importing this package switches Prefect's telemetry off, which must happen before Prefect is itself
imported. A variable that the user has set is left alone.
"""

import os

from yardload.flows.lifeline import end_with_scheduler

_DEFAULTS = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
    "PREFECT_SERVER_API_HOST": "127.0.0.1",
    # With no server configured, a flow starts its own; the first start also creates its database.
    "PREFECT_SERVER_EPHEMERAL_ENABLED": "true",
    "PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS": "120",
}

for _name, _value in _DEFAULTS.items():
    os.environ.setdefault(_name, _value)

end_with_scheduler()  # here, since a night's process talks to the server before it enters the flow
