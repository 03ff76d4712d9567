"""Stage: placing tonight's items. It lies between the tables and the engine in allocation/."""
