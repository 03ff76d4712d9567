"""What a planner does to a plan. The desk, the command line and the API all come here."""
