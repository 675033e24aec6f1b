"""Schedules batches through a multi-product oil pipeline.

The names exported here are the whole public interface. Every module below is internal.
"""

from pipeapp._api import evaluate, load, save, solve
from pipeapp.core.model.faults import Fault, InputError
from pipeapp.core.model.project import (
    Batch,
    Costs,
    Forecast,
    Hold,
    InterfaceRule,
    Order,
    Outage,
    Part,
    Piece,
    Plan,
    PlanRate,
    Product,
    Project,
    Segment,
    Station,
    Tank,
)
from pipeapp.core.scoring.tanks import TankProblem
from pipeapp.core.scoring.windows import Delivery
from pipeapp.core.views.results import Evaluation, Solution

__version__ = "0.2.0"

__all__ = [
    "Batch",
    "Costs",
    "Delivery",
    "Evaluation",
    "Fault",
    "Forecast",
    "Hold",
    "InputError",
    "InterfaceRule",
    "Order",
    "Outage",
    "Part",
    "Piece",
    "Plan",
    "PlanRate",
    "Product",
    "Project",
    "Segment",
    "Solution",
    "Station",
    "Tank",
    "TankProblem",
    "evaluate",
    "load",
    "save",
    "solve",
]
