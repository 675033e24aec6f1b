"""The orders, line fill and batches that are left of a plan once some volume has been pumped."""

from dataclasses import replace
from itertools import count

from pipeapp.core.model.plans import is_sequence, with_batches
from pipeapp.core.model.project import Batch, Order, Part, Piece, Plan, Project, Station
from pipeapp.core.model.volumes import from_ticks, to_ticks
from pipeapp.core.planning.line_state import BatchLeft, Cargo, LineState, Mix, line_state
from pipeapp.core.scoring.run import Run


def what_is_left(run: Run, pumped: int) -> tuple[Project, tuple[Order, ...]]:
    """Gives the project with what is left after so many ticks, and the new orders that stand for flush or repeats.

    Its plan has no holds or rates, and its times and stocks are still the old ones.
    """
    project, state = run.project, line_state(run, pumped)
    left = state.undelivered()
    planned = {cargo.order: cargo for cargo in left if not cargo.cycle}
    orders: dict[Cargo, Order] = {}
    for order in project.orders:
        if cargo := planned.get(order.id):
            begun = left[cargo] < to_ticks(order.volume)
            orders[cargo] = replace(order, volume=from_ticks(left[cargo]), earliest=None if begun else order.earliest)
    taken = set(run.problem.index)
    adopted = {cargo: _adopted(run, cargo, ticks, taken) for cargo, ticks in left.items() if cargo.cycle}
    orders |= adopted

    def part(mix: Mix) -> Part:
        return Part(tuple(Piece(orders[cargo].id, from_ticks(ticks)) for cargo, ticks in mix.items()))

    def fill(mix: Mix) -> Piece | Part:
        return part(mix) if len(mix) > 1 else part(mix).pieces[0]

    segments = tuple(
        replace(segment, contents=tuple(map(fill, pieces)))
        for segment, pieces in zip(project.segments, state.contents, strict=True)
    )
    batches = [Batch(_batch_id(run, batch, orders), tuple(map(part, batch.parts))) for batch in state.to_pump]
    plan = with_batches(Plan(locked=_locked(run, state, batches)), batches)
    flush = [order for cargo, order in adopted.items() if cargo.order is None]
    stations = tuple(_able_to_carry(station, flush) for station in project.stations)
    project = replace(project, stations=stations, segments=segments, orders=tuple(orders.values()), plan=plan)
    return project, tuple(adopted.values())


def _adopted(run: Run, cargo: Cargo, ticks: int, taken: set[str]) -> Order:
    """Makes flush or a repeat an order with no window, under an id that no order has had."""
    project, network = run.project, run.problem.network
    stem = "FLUSH-" if cargo.order is None else f"{cargo.order}-R"
    name = next(name for number in count(cargo.cycle) if (name := f"{stem}{number}") not in taken)
    taken.add(name)
    if cargo.order is not None:
        original = project.orders[run.problem.index[cargo.order]]
        return replace(original, id=name, volume=from_ticks(ticks), earliest=None, latest=None, ready=None)
    # Nobody has ordered the flush, so Schedule may give it to other orders where it may assign line fill.
    proposed = project.allow_stripping or project.allow_new_orders
    route = network.names[network.first], network.names[cargo.depot]
    return Order(name, project.flush or "", *route, from_ticks(ticks), proposed=proposed)


def _batch_id(run: Run, batch: BatchLeft, orders: dict[Cargo, Order]) -> str:
    if not batch.cycle:
        return batch.id
    if not run.plan.batches:
        return orders[next(iter(batch.parts[0]))].id
    return f"{batch.id}-R{batch.cycle}"


def _locked(run: Run, state: LineState, batches: list[Batch]) -> int:
    """Counts the batches that stay locked. The batch that is being pumped is locked too."""
    done = len(run.batches) - len([batch for batch in state.to_pump if not batch.cycle])
    locked = max(run.plan.locked - done, 0)
    if locked or not batches:
        return locked
    first = state.to_pump[0]
    if first.begun:
        return 1
    if not is_sequence(batches[:1]):
        return 0
    # An order that lies just beyond its source was being pumped when the old plan started.
    (cargo,) = first.parts[0]
    inlet = run.problem.line.route(run.problem.index[batches[0].id])[0]
    return 1 if any(cargo in mix for mix in state.contents[inlet][:1]) else 0


def _able_to_carry(station: Station, flush: list[Order]) -> Station:
    """Gives a station the role that the flush's orders need. The flush itself runs whatever the roles are."""
    if not station.injects and any(order.source == station.name for order in flush):
        return replace(station, role="both" if station.receives else "source")
    if not station.receives and any(order.destination == station.name for order in flush):
        return replace(station, role="both" if station.injects else "destination")
    return station
