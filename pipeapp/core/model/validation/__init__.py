"""Everything that can be wrong with a project, found in one pass."""

from pipeapp.core.model.faults import Fault, InputError
from pipeapp.core.model.project import Project
from pipeapp.core.model.validation import line_rules, plan_rules, project_rules
from pipeapp.core.model.validation.checks import Checks
from pipeapp.core.model.validation.sizes import size_faults, sizes_of

_ROUTE_KEYS = ("id", "source", "destination", "volume")


def require_sound(project: Project) -> None:
    """Raises InputError, with every fault, unless the project breaks no rule."""
    if faults := find_faults(project):
        raise InputError(*faults)


def find_faults(project: Project) -> list[Fault]:
    """Lists every rule that a project breaks."""
    if faults := size_faults(sizes_of(project)):
        return faults
    check = Checks(project, faults)
    project_rules.check_settings(check)
    line_rules.check_stations(check)
    line_rules.check_segments(check)
    project_rules.check_orders(check)
    line_rules.check_line_fill(check)
    project_rules.check_outages(check)
    project_rules.check_products(check)
    project_rules.check_tanks(check)
    # These two do sums on volumes and routes, which must make sense first.
    if not any(fault.path[0] in ("stations", "segments") or fault.path[-1] in _ROUTE_KEYS for fault in faults):
        plan_rules.check_repeats(check)
        plan_rules.check_pumping(check)
    plan_rules.check_timing(check)
    return faults
