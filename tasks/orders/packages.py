"""Finding the package that a person names."""

from duckdb import DuckDBPyConnection

from yardload.tasks.common.messages import Message
from yardload.tasks.common.phrases import listed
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
        raise UsageError(
            Message("No item is in the package {package}.", package=package_name(project, package))
        )
    if len(found) > 1:
        projects = listed([project_id for project_id, _ in found])
        raise UsageError(
            Message(
                "The package {package} is in {projects}. Name the project.",
                package=package,
                projects=projects,
            )
        )
    return found[0]


def package_name(project: str | None, package: str) -> str:
    return f"{project} {package}" if project else package
