"""Stage: checking the plan against the inputs."""
