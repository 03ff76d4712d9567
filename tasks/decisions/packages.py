"""Finding the package that a person names, and saying when it is needed."""

from datetime import date

import polars as pl
from duckdb import DuckDBPyConnection

from yardload.tasks.common.phrases import listed
from yardload.tasks.decisions.editing import Edit
from yardload.tasks.decisions.items import check_near
from yardload.tasks.errors import UsageError


def find_package(db: DuckDBPyConnection, package: str, project: str | None) -> tuple[str, str]:
    """Its project and exact id. The project may be left out where only one has such a package."""
    found: list[tuple[str, str]] = db.execute(
        "with known as (select project_id, package_id from jobs where state != 'cancelled'"
        " union select project_id, package_id from coming_jobs)"
        " from known where upper(package_id) = upper($package)"
        " and upper(project_id) = upper(coalesce($project, project_id))"
        " qualify rank() over (order by package_id != $package) = 1 order by project_id",
        {"package": package.strip(), "project": project and project.strip()},
    ).fetchall()
    if not found:
        raise UsageError(f"No item is in the package {package_name(project, package)}.")
    if len(found) > 1:
        projects = listed([project_id for project_id, _ in found])
        raise UsageError(f"The package {package} is in {projects}. Name the project.")
    return found[0]


def need(edit: Edit, package: str, project: str | None, on: date, reason: str) -> None:
    project, package = find_package(edit.db, package, project)
    check_near(on, edit.latest)
    row = pl.DataFrame([{"project_id": project, "package_id": package, "need_date": on}])
    edit.record("planner_needs", row, run_date=edit.latest)
    edit.log_for_shop("need", None, package_name(project, package), str(on), reason.strip())


def package_name(project: str | None, package: str) -> str:
    return f"{project} {package}" if project else package
