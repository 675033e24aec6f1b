"""The rules for a project's settings, orders, outages, products and tanks."""

from datetime import datetime
from zoneinfo import available_timezones

from pipeapp.core.model.colours import is_colour
from pipeapp.core.model.dates import Calendar, zone_named
from pipeapp.core.model.display import Display, number
from pipeapp.core.model.faults import choose_from, quote
from pipeapp.core.model.project import Tank
from pipeapp.core.model.validation.checks import Checks, Record


def check_settings(check: Checks) -> None:
    """Checks the fields that belong to the project as a whole."""
    project = check.project
    here = check.at("The project")
    here.rate("rate", project.rate)
    if zone_named(project.timezone) is None:
        what = f"{quote(project.timezone)} is not the name of a time zone"
        near = [zone for zone in available_timezones() if zone.casefold()[-4:] == project.timezone.casefold()[-4:]]
        remedy = choose_from(project.timezone, sorted(near)) if near else 'Use an IANA name, as "America/Chicago"'
        here.fail("timezone", what, remedy)
    if isinstance(project.start, datetime) and (trouble := Calendar.of(project).trouble(project.start)):
        here.fail("start", *trouble)
    if project.flush is not None and not project.flush.strip():
        here.fail("after_plan", "the flush has no product", "Name the product that follows the plan")
    horizon = here.time("horizon", project.horizon)
    if horizon is not None and horizon <= 0:
        here.fail("horizon", f"{Display(project).time(horizon)} is not after the start", "Give a later time")
    here.volume_or_zero("min_batch", project.min_batch)
    costs = check.at("The costs", "costs")
    for key, price in vars(project.costs).items():
        costs.amount(key, price or 0)


def check_orders(check: Checks) -> None:
    """Checks each order's route, volume and times."""
    seen: set[str] = set()
    for index, order in enumerate(check.project.orders):
        here = check.order(index)
        here.unique("id", order.id, seen)
        here.named("product", order.product)
        here.route("source", order.source, "destination", order.destination)
        here.volume("volume", order.volume)
        here.amount("weight", order.weight)
        here.time("ready", order.ready)
        earliest, latest = here.time("earliest", order.earliest), here.time("latest", order.latest)
        if earliest is not None and latest is not None and latest < earliest:
            show = Display(check.project).time
            what = f"the window is reversed: {show(latest)} is before the earliest time, {show(earliest)}"
            here.fail("latest", what, "Swap the two, or correct one")


def check_outages(check: Checks) -> None:
    """Checks each outage's times, place and rate."""
    for index, outage in enumerate(check.project.outages):
        here = check.at(f"Outage {index + 1}", "outages", index)
        start, end = here.time("start", outage.start), here.time("end", outage.end)
        if start is not None and end is not None and end <= start:
            show = Display(check.project).time
            here.fail("end", f"{show(end)} is not after its start, {show(start)}", "Give a later end")
        here.amount("max_rate", outage.max_rate)
        if outage.station is not None:
            here.station("station", outage.station)
        if outage.segment is None:
            continue
        if outage.station is not None:
            here.fail("segment", "it names both a station and a segment", "Keep one, or make it two outages")
        elif here.station("segment", outage.segment) == 0:
            what = f"no segment leads to {quote(outage.segment)}, which is the first station"
            here.fail("segment", what, "Name a segment by the station that it leads to")


def check_products(check: Checks) -> None:
    """Checks the listed products and the interface rules."""
    names: set[str] = set()
    for index, product in enumerate(check.project.products):
        here = check.at(f"Product {index + 1} ({product.name[:40]})", "products", index)
        here.unique("name", product.name, names)
        here.rate("max_rate", product.max_rate)
        if product.colour and not is_colour(product.colour):
            here.fail("colour", f"{quote(product.colour)} is not a colour", 'Write it as "#0072b2", or leave it out')
    seen: set[frozenset[str]] = set()
    for index, rule in enumerate(check.project.interfaces):
        here = check.at(f"Interface rule {index + 1} ({' and '.join(rule.products)[:80]})", "interfaces", index)
        pair = frozenset(rule.products)
        if len(pair) != 2 or not all(name.strip() for name in pair):
            here.fail("products", "it needs two different products", "Name two, or delete the rule")
        elif pair in seen:
            here.fail("products", "this pair has a rule already", "Keep one of the two")
        seen.add(pair)
        here.amount("transmix", rule.transmix)
        here.amount("cost", rule.cost)


def check_tanks(check: Checks) -> None:
    """Checks each tank's place, levels and draws."""
    seen: set[tuple[str, str]] = set()
    for index, tank in enumerate(check.project.tanks):
        name = f" ({tank.product[:40]} at {tank.station[:40]})" if tank.product and tank.station else ""
        here = check.at(f"Tank {index + 1}{name}", "tanks", index)
        _check_tank_place(here, tank)
        here.named("product", tank.product)
        if (tank.station, tank.product) in seen:
            here.fail("product", "the station has a tank for it already", "Add the two up into one")
        seen.add((tank.station, tank.product))
        _check_draws(here, tank)
        if tank.lot is not None:
            here.volume("lot", tank.lot)
        sized = here.volume("capacity", tank.capacity)
        capacity = f"the capacity, {number(tank.capacity)}" if sized else ""
        for key, level in (("stock", tank.stock), ("closing", tank.closing or 0)):
            if here.amount(key, level) and sized and level > tank.capacity:
                here.fail(key, f"{number(level)} is above {capacity}", "Correct one of the two")
        if here.amount("minimum", tank.minimum) and sized and tank.minimum >= tank.capacity:
            here.fail("minimum", f"{number(tank.minimum)} is not below {capacity}", "Lower it")


def _check_tank_place(here: Record, tank: Tank) -> None:
    if not tank.feeds_line or tank.source is not None:
        here.route("source", tank.source, "station", tank.station)
    else:
        here.station("station", tank.station)
    index = here.checks.station_index.get(tank.station)
    if tank.feeds_line and index is not None and not (station := here.checks.project.stations[index]).injects:
        what = f"{quote(tank.station)} does not pump: its role is {station.role}"
        here.fail("feeds_line", what, 'Clear this, or give the station the role "both"')


def _check_draws(here: Record, tank: Tank) -> None:
    def check_draw(record: Record, key: str, per_day: float) -> None:
        if record.finite(key, per_day) and per_day < 0 and not tank.feeds_line:
            record.fail(key, f"{per_day:g} is negative", "Give zero or more, or mark the tank as feeding the line")

    check_draw(here, "draw_per_day", tank.draw_per_day)
    before = None
    for index, forecast in enumerate(tank.forecast):
        entry = here.checks.at(f"{here.where}, forecast {index + 1}", *here.path, "forecast", index)
        check_draw(entry, "per_day", forecast.per_day)
        start = entry.time("from", forecast.start)
        if start is not None and before is not None and start <= before:
            show = Display(here.checks.project).time
            what = f"{show(start)} is not after the entry before it, {show(before)}"
            entry.fail("from", what, "List the forecast in time order, with each time once")
        before = start
