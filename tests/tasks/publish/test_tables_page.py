from support.tables_page import COMMAND, PAGE, current_page


def test_the_tables_page_is_current():
    is_current = PAGE.read_text(encoding="utf-8") == current_page()
    assert is_current, f"docs/reference/tables.md is stale. Write it again: {COMMAND}"
