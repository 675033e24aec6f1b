"""A user's program, written against release 0.1.0. It uses every public name. Never edit it to make it pass.

It gives each record once by position and once by keyword, and checks its own results.
"""

import sys
from dataclasses import FrozenInstanceError, asdict, replace
from datetime import datetime
from pathlib import Path

import pipeapp
from pipeapp import (
    Costs,
    Delivery,
    Evaluation,
    Fault,
    Hold,
    InputError,
    InterfaceRule,
    Order,
    Outage,
    Piece,
    Plan,
    Project,
    Segment,
    Solution,
    Station,
    Tank,
    TankProblem,
    evaluate,
    load,
    save,
    solve,
)


def record(kind, /, **fields):
    """Builds a record by position and by keyword, and checks that both give the same fields."""
    made = kind(*fields.values())
    assert made == kind(**fields), kind
    assert hash(made) == hash(kind(**fields)), kind
    for name, value in fields.items():
        assert getattr(made, name) == value, (kind, name)
    return made


def build():
    order = {"id": "D1", "product": "diesel", "source": "Refinery", "destination": "Port", "volume": 300}
    times = {"earliest": 2, "latest": datetime(2027, 3, 1, 15), "ready": 1}
    tank = {"station": "Port", "product": "diesel", "capacity": 500, "stock": 100, "draw_per_day": 240}
    pipe = {"upstream": "Refinery", "downstream": "Town", "volume": 100, "max_rate": 80}
    return Project(
        stations=(
            record(Station, name="Refinery", role="source", max_rate=90),
            Station("Town", "both"),
            Station("Pumps", "intermediate"),
            Station("Port", "destination"),
        ),
        segments=(
            record(Segment, **pipe, contents=(record(Piece, order="Fill", volume=100),)),
            Segment("Town", "Pumps", 50),
            Segment("Pumps", "Port", 70, 60),
        ),
        orders=(
            record(Order, **order, **times, weight=3, shipper="Pétroles du Sud"),
            Order("G1", "gasoline", "Refinery", "Town", 200, 9, 12),
            Order("J1", "jet", "Town", "Port", 150),
            Order("Fill", "diesel", "Refinery", "Port", 100),
        ),
        name="Built in Python",
        notes="Two lines\nof notes",
        volume_unit="m³",
        rate=100,
        start=datetime(2027, 3, 1, 6),
        timezone="Europe/Paris",
        flush="diesel",
        outages=(record(Outage, start=3, end=datetime(2027, 3, 1, 10)),),
        allow_holds=True,
        interfaces=(
            record(InterfaceRule, products=("diesel", "gasoline"), forbidden=False, transmix=4, cost=25),
            InterfaceRule(("jet", "gasoline"), False, 2),
        ),
        costs=record(Costs, violation=2, stop=5),
        tanks=(record(Tank, **tank, minimum=60, lot=250, source="Refinery"),),
        plan=record(Plan, sequence=("D1", "G1", "J1"), holds=(record(Hold, after_volume=300, until=9),), locked=1),
    )


def check_defaults():
    assert Station("A", "source") == Station("A", "source", None)
    assert Segment("A", "B", 1) == Segment("A", "B", 1, None, ())
    assert Order("1", "p", "A", "B", 1) == Order("1", "p", "A", "B", 1, None, None, None, 1, "")
    assert InterfaceRule(("p", "q")) == InterfaceRule(("p", "q"), False, 0, 0)
    assert Costs() == Costs(1, 0)
    assert Tank("B", "p", 9, 5, 1) == Tank("B", "p", 9, 5, 1, 0, None, None)
    assert Plan(("1",)) == Plan(("1",), (), 0)
    assert Fault("a", "b", "c") == Fault("a", "b", "c", ())
    bare = Project(stations=(), segments=())
    assert (bare.orders, bare.outages, bare.interfaces, bare.tanks) == ((), (), (), ())
    assert (bare.name, bare.notes, bare.volume_unit, bare.rate, bare.timezone) == ("", "", "", 1, "UTC")
    assert (bare.start, bare.flush, bare.plan, bare.allow_holds, bare.costs) == (None, None, None, False, Costs())


def check_errors(project):
    fault = record(Fault, where="Here", what="it is wrong", remedy="Fix it", path=("orders", 0))
    assert str(fault) == "Here: it is wrong. Fix it."
    assert InputError(fault, fault).faults == (fault, fault)
    try:
        evaluate(replace(project, orders=(replace(project.orders[0], volume=-1), *project.orders[1:])))
    except InputError as error:
        assert isinstance(error, ValueError)
        assert ("orders", 0, "volume") in [fault.path for fault in error.faults]
    else:
        raise AssertionError("A negative volume was accepted.")
    try:
        project.rate = 2
    except FrozenInstanceError:
        return
    raise AssertionError("A project can be changed.")


def figures(result):
    assert isinstance(result, Evaluation) and isinstance(result.plan, Plan)
    assert result.sequence == result.plan.sequence
    assert all(isinstance(delivery, Delivery) for delivery in result.deliveries)
    assert all(isinstance(problem, TankProblem) for problem in result.tank_problems)
    return {
        "sequence": result.sequence,
        "holds": [(hold.after_volume, hold.until) for hold in result.holds],
        "score": [result.total_violation, result.objective, result.transmix],
        "counts": [result.forbidden_contacts, result.interfaces, result.stops],
        "deliveries": [(d.order, d.start, d.finish, d.early, d.late, d.case) for d in result.deliveries],
        "tank_problems": [asdict(problem) for problem in result.tank_problems],
    }


def check_results(result):
    """A program may build results of its own, as stand-ins in its tests."""
    assert record(Delivery, order="D1", start=1.0, finish=2.0, early=0.0, late=0.5).case == "late"
    record(TankProblem, station="Port", product="diesel", kind="dry", start=1.0, end=2.0)
    names = "plan sequence holds total_violation objective forbidden_contacts interfaces transmix stops"
    fields = {name: getattr(result, name) for name in [*names.split(), "deliveries", "tank_problems"]}
    assert Evaluation(**fields).objective == result.objective
    assert Solution(**fields, method="search", status="feasible", seconds=1.0, lower_bound=None).seconds == 1


def main(folder):
    project = build()
    check_defaults()
    check_errors(project)
    save(project, folder / "built.pipe")
    assert load(str(folder / "built.pipe")) == project
    save(project=project, path=str(folder / "built.pipe"))
    assert load(path=folder / "built.pipe") == project
    stored = evaluate(project)
    check_results(stored)
    other = ["D1", "J1", "G1"]
    assert evaluate(project, other) == evaluate(project=project, sequence=other)
    first = solve(project, "reversed-flow")
    best = solve(project=project, method="exact", time_limit=600, iterations=None, seed=1)
    assert isinstance(best, Solution) and best.seconds >= 0
    assert evaluate(replace(project, plan=best.plan)).objective == best.objective
    return {
        "version is text": isinstance(pipeapp.__version__, str),
        "roles": [(station.injects, station.receives) for station in project.stations],
        "stored": figures(stored),
        "other": evaluate(project, other).objective,
        "first": [first.method, first.objective],
        "best": [best.method, best.status, best.objective, best.lower_bound],
        "default": solve(project).objective,
    }


if __name__ == "__main__":
    print(main(Path(sys.argv[1])))
