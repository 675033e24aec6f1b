"""What to say of a batch when the user points at it, wherever it is drawn."""

from pipeapp.core.model.display import Display
from pipeapp.core.model.project import Order
from pipeapp.core.scoring.run import Run
from pipeapp.core.scoring.windows import Delivery
from pipeapp.core.simulation.timeline import Parcel


def verdict_on(delivery: Delivery, show: Display) -> str:
    """'on time', or '2 h early', '5 h late', or both."""
    misses = [f"{show.duration(by)} {word}" for by, word in ((delivery.early, "early"), (delivery.late, "late")) if by]
    return " and ".join(misses) or "on time"


def order_summary(order: Order, show: Display) -> str:
    return f"{show.volume(order.volume)} from {order.source} to {order.destination}"


def batch_details(run: Run, batch: Parcel) -> tuple[str, list[str]]:
    """A title, and lines to go under it."""
    if batch.order is None:
        return f"Flush ({batch.product})", ["Lies beyond the plan: it pushes, and is not scored."]
    show, index = run.display, run.problem.index[batch.order]
    order = run.project.orders[index]
    title, lines = f"{order.id} ({order.product})", [order_summary(order, show)]
    if not batch.planned:
        return f"{title}, repeat {batch.cycle}", [*lines, "Lies beyond the plan: it pushes, and is not scored."]
    delivery = run.score.deliveries[index]
    if order.shipper:
        lines.append(f"Shipper: {order.shipper}")
    lines.append(f"Window: {show.window(*run.problem.window(index))}")
    lines.append(f"Delivery: {show.window(delivery.start, delivery.finish)}, {verdict_on(delivery, show)}")
    return title, lines
