"""What to say of a batch when the user points at it, wherever it is drawn."""

from pipeapp.core.model.display import Display, number
from pipeapp.core.model.plans import pieces_of
from pipeapp.core.model.project import Order
from pipeapp.core.scoring.run import Run
from pipeapp.core.scoring.windows import Delivery
from pipeapp.core.simulation.timeline import Parcel

_BEYOND = "It lies beyond the plan. It only pushes, and is not scored."
_MOST_DELIVERIES = 12


def verdict_on(delivery: Delivery, show: Display) -> str:
    """Says 'on time', or by how much a delivery is early, late or both."""
    misses = [f"{show.duration(by)} {word}" for by, word in ((delivery.early, "early"), (delivery.late, "late")) if by]
    return " and ".join(misses) or "on time"


def order_summary(order: Order, show: Display) -> str:
    """Gives an order's volume and route in a few words."""
    return f"{show.volume(order.volume)} from {order.source} to {order.destination}"


def batch_details(run: Run, batch: Parcel) -> tuple[str, list[str]]:
    """Gives a title for a parcel, and lines to go under it. A part of a batch is described by the whole batch."""
    if batch.is_flush:
        return f"Flush ({batch.product})", [_BEYOND]
    title = f"{batch.batch or batch.order or 'Line fill'} ({batch.product})"
    if batch.batch is not None:
        lines = _batch_lines(run, batch.batch, batch.planned)
    elif batch.order is not None:
        lines = _order_lines(run, run.problem.index[batch.order], batch.planned)
    else:
        lines = _capped([_delivery_line(run, order, None) for order in batch.orders])
    if not batch.planned:
        return f"{title}, repeat {batch.cycle}", [*lines, _BEYOND]
    return title, lines


def _order_lines(run: Run, index: int, planned: bool) -> list[str]:
    show, order, delivery = run.display, run.project.orders[index], run.score.deliveries[index]
    lines = [order_summary(order, show)]
    if not planned:
        return lines
    if order.shipper:
        lines.append(f"Shipper: {order.shipper}")
    lines.append(f"Window: {show.window(*run.problem.window(index))}")
    lines.append(f"Delivery: {show.window(delivery.start, delivery.finish)}, {verdict_on(delivery, show)}")
    return lines


def _batch_lines(run: Run, name: str, planned: bool) -> list[str]:
    batch = next(batch for batch in run.batches if batch.id == name)
    volumes: dict[str, float] = {}
    for piece in pieces_of(batch):
        volumes[piece.order] = volumes.get(piece.order, 0) + piece.volume
    source = run.project.orders[run.problem.index[next(iter(volumes))]].source
    lines = [f"{run.display.volume(batch.volume)} from {source}"]
    if planned:
        orders = sorted(volumes, key=lambda order: run.problem.line.destination[run.problem.index[order]])
        lines += _capped([_delivery_line(run, order, volumes[order]) for order in orders])
    return lines


def _delivery_line(run: Run, name: str, volume: float | None) -> str:
    """Describes an order's delivery. `volume` is how much of the order the batch holds, if that is known."""
    show, index = run.display, run.problem.index[name]
    order, delivery = run.project.orders[index], run.score.deliveries[index]
    amount = show.volume(order.volume)
    if volume is not None and round(volume, 3) != order.volume:
        amount = f"{number(volume)} of {amount}"
    times = show.window(delivery.start, delivery.finish)
    return f"{order.destination}: {name}, {amount}, {times}, {verdict_on(delivery, show)}"


def _capped(lines: list[str]) -> list[str]:
    if len(lines) <= _MOST_DELIVERIES:
        return lines
    return [*lines[:_MOST_DELIVERIES], f"... and {len(lines) - _MOST_DELIVERIES:,} more"]
