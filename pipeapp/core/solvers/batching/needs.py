"""What a project must have before Schedule can propose orders, with a value to offer for each."""

import statistics

from pipeapp.core.model.dates import Calendar, iso_text
from pipeapp.core.model.display import Display, number
from pipeapp.core.model.draws import HOURS_A_DAY
from pipeapp.core.model.faults import Fault
from pipeapp.core.model.project import Project

_USUAL_DAYS = 30
# A shortage of this share of a typical tank, for a day, should cost as much as the dearest interface.
_SHORTAGE_SHARE = 0.01
_BATCH_SHARE = 0.01


def missing_for_new_orders(project: Project) -> list[Fault]:
    """Lists what a project that allows new orders lacks. Each remedy offers a value."""
    if not project.allow_new_orders:
        return []
    faults = []
    if project.horizon is None:
        time = Calendar.of(project).time(_USUAL_DAYS * HOURS_A_DAY)
        offer = number(time) if isinstance(time, float) else iso_text(time)
        what = "new orders need a time until which the tanks must be supplied"
        faults.append(Fault("The horizon", what, f"Set it to {offer}, for {_USUAL_DAYS} days", ("horizon",)))
    if not project.costs.tank > 0:
        dearest = max([rule.cost for rule in project.interfaces] + [project.costs.stop, project.costs.violation, 1])
        typical = statistics.median([tank.capacity for tank in project.tanks if tank.capacity > 0] or [100])
        what = "new orders need a price for a tank outside its limits, or there is no reason to propose any"
        remedy = f"Set the tank price to {_round(dearest / (_SHORTAGE_SHARE * typical)):g}, for each unit for each day"
        faults.append(Fault("The tank price", what, remedy, ("costs", "tank")))
    own_minimums = all(segment.min_batch for segment in project.segments)
    if not project.min_batch > 0 and not own_minimums:
        volume = max(_round(_BATCH_SHARE * sum(max(segment.volume, 0) for segment in project.segments)), 0.001)
        what = "new orders need a smallest batch, or a tiny volume could serve as a buffer"
        faults.append(Fault("The minimum batch", what, f"Set it to {Display(project).volume(volume)}", ("min_batch",)))
    return faults


def _round(value: float) -> float:
    return float(f"{value:.1g}")
