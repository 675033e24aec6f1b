"""The tables of the Report tab. Choosing a row takes playback to its moment."""

import math
from collections.abc import Callable, Collection

from pipeapp.core.model.display import count, number, rounded
from pipeapp.core.model.volumes import from_ticks
from pipeapp.core.scoring.interfaces import Interface
from pipeapp.core.scoring.run import Run
from pipeapp.core.simulation.timeline import Parcel, Pause
from pipeapp.core.views.explanation import why_missed
from pipeapp.core.views.filtering import Matches
from pipeapp.core.views.findings import Finding, cause_of, findings
from pipeapp.core.views.narration import pause_length, pause_reason, with_product
from pipeapp.core.views.readiness import has_windows
from pipeapp.core.views.scope import Scope
from pipeapp.core.views.spell_flows import spell_from
from pipeapp.files.reports.windows import windows_table
from pipeapp.files.reports.wording import cell_text, heading_text, sort_key
from pipeapp.ui.results.page import Page
from pipeapp.ui.widgets.tables import Column
from pipeapp.ui.widgets.text import Tone


class ViolationsPage(Page):
    """Each order against its window. A row is an order's index."""

    title = "Windows"
    # The panel is narrow, so what matters most comes first.
    _COLUMNS = ("Order", "Depot", "Case", "Early", "Late", "Start", "Finish", "Earliest", "Latest", "Product")
    _WITHOUT_WINDOWS = ("Order", "Depot", "Product", "Volume", "Start", "Finish")

    def fill(self, run: Run) -> None:
        """Lists the orders by the start of their deliveries."""
        show, orders, made = run.display, run.project.orders, run.score.deliveries
        table = windows_table(run, range(len(orders)))
        places = {column.name: place for place, column in enumerate(table.columns)}

        def tone(order: int) -> Tone:
            return "bad" if made[order].late else "caution" if made[order].early else "muted"

        def column(name: str) -> Column[int]:
            place = places[name]
            shared = table.columns[place]
            return Column(
                heading_text(shared),
                lambda order: cell_text(show, shared, table.rows[order].cells[place]),
                lambda order: sort_key(show, shared, table.rows[order].cells[place]),
                right=shared.kind in ("hours", "number"),
                swatch=(lambda order: self.document.colour(orders[order].product)) if name == "Order" else None,
                tone=tone if name in ("Case", "Early", "Late") else None,
                tip=(lambda order: why_missed(run, orders[order].id)) if name == "Case" else None,
            )

        columns = [column(name) for name in (self._COLUMNS if has_windows(run) else self._WITHOUT_WINDOWS)]
        kept = self.show_rows(run, columns, sorted(range(len(orders)), key=lambda order: made[order].start))
        early, late = (math.fsum(getattr(made[order], key) for order in kept) for key in ("early", "late"))
        if has_windows(run):
            missed = f"{show.duration(early)} early and {show.duration(late)} late"
            self.show_totals(f"Total: {missed}, {show.duration(early + late)} outside windows.")
        else:
            self.show_totals(f"Total: {show.volume(math.fsum(orders[order].volume for order in kept))}.")

    def passes(self, run: Run, row: int, matches: Matches) -> bool:
        """Passes the orders that the filter does."""
        return matches.order(run.project.orders[row].id)

    def names_in(self, run: Run, row: int) -> Collection[str | None]:
        """Gives the order's id, and those of the batches that carry it."""
        batches = (run.timeline.parcel(code).batch for code in run.timeline.parcels_of(row).tolist())
        return (run.project.orders[row].id, *batches)

    def choose(self, run: Run, row: int) -> None:
        """Goes to the start of the order's delivery."""
        self.time_cursor.go_to_delivery(run.project.orders[row].id)

    def explain(self, run: Run, row: int | None) -> str:
        """Says why the selected order misses its window."""
        if row is not None and (why := why_missed(run, run.project.orders[row].id)):
            return f"{run.project.orders[row].id}: {why}"
        return "Select an order that misses its window to see why." if run.score.total_violation else ""


class ProblemsPage(Page):
    """Every breach, tank problem and slow spell."""

    title = "Problems"

    def fill(self, run: Run) -> None:
        """Lists what must be fixed, and then the warnings, each in time order."""
        show, found = run.display, sorted(findings(run), key=lambda each: (not each.serious, each.start))

        def length(each: Finding) -> float:
            return 0 if each.end is None else each.end - each.start

        columns: list[Column[Finding]] = [
            Column(
                "Problem", lambda f: f.kind, tone=lambda f: "bad" if f.serious else "caution", tip=lambda f: f.sentence
            ),
            Column("Place", lambda f: f.place),
            Column("Product", lambda f: f.products[0], swatch=lambda f: self.document.colour(f.products[0])),
            Column("From", lambda f: show.time(f.start), lambda f: f.start),
        ]
        if any(map(length, found)):
            columns.append(Column("Length", lambda f: show.duration(length(f)) if length(f) else "", length, True))
        if any(each.batch for each in found):
            columns.append(Column("Batch", lambda f: f.batch))
        kept = self.show_rows(run, columns, found)
        serious = sum(each.serious for each in kept)
        self.show_totals(f"Total: {count(serious, 'problem')} to fix and {count(len(kept) - serious, 'warning')}.")
        self.show_hint("" if found else "This plan has no breach, no tank problem and no slow flow.")

    def passes(self, run: Run, row: Finding, matches: Matches) -> bool:
        """Passes a problem at the depot or with its orders. A tank has no shipper, so that field hides none."""
        wanted = matches.filter
        if not any(map(matches.product, row.products)):
            return False
        if not row.batch:
            return matches.station(row.place)
        return Scope(depot=wanted.depot or None, shipper=wanted.shipper or None).concerns(row.orders, row.stations)

    def names_in(self, run: Run, row: Finding) -> Collection[str | None]:
        """Gives the batch and the orders that the problem concerns."""
        return (row.batch, *(order.id for order in row.orders))

    def choose(self, run: Run, row: Finding) -> None:
        """Goes to the start of the problem, and selects its batch."""
        if row.batch in run.problem.index:
            self.time_cursor.select(row.batch)
        elif any(batch.id == row.batch for batch in run.batches):
            self.time_cursor.select_batch(row.batch)
        self.time_cursor.move_to(row.start)

    def explain(self, run: Run, row: Finding | None) -> str:
        """Gives the selected problem in full. For a tank, it gives the cause."""
        return "Select a problem to read it in full." if row is None else cause_of(run, row) or row.sentence


class InterfacesPage(Page):
    """The interfaces that the plan makes."""

    title = "Interfaces"

    def fill(self, run: Run) -> None:
        """Lists the forbidden ones first, and then the rest as they form."""
        show, colour, rules = run.display, self.document.colour, run.project.interfaces

        def side(title: str, parcel: Callable[[Interface], Parcel]) -> Column[Interface]:
            return Column(
                title,
                lambda i: parcel(i).label,
                swatch=lambda i: colour(parcel(i).product),
                tip=lambda i: with_product(parcel(i)),
            )

        columns = [side("Ahead", lambda i: i.ahead), side("Behind", lambda i: i.behind)]
        if run.score.forbidden_contacts:
            columns.append(Column("Rule", lambda i: "forbidden" if i.rule.forbidden else "", tone=lambda i: "bad"))
        columns += [
            Column("Forms at", lambda i: i.formed_at),
            Column("When", lambda i: show.time(i.formed), lambda i: i.formed),
            Column("Arrives at", lambda i: ", ".join(station for station, _ in i.ends)),
            Column(
                "When",
                lambda i: show.time(i.arrives),
                lambda i: i.arrives,
                tip=lambda i: "; ".join(f"{station}: {show.time(time)}" for station, time in i.ends),
            ),
        ]
        if any(rule.transmix for rule in rules):
            title = f"Transmix ({show.volume_unit})" if show.volume_unit else "Transmix"
            columns.append(Column(title, lambda i: number(i.rule.transmix), lambda i: i.rule.transmix, True))
        if any(rule.cost for rule in rules):
            columns.append(Column("Cost", lambda i: number(i.rule.cost), lambda i: i.rule.cost, True))
        columns.append(Column("Products", lambda i: f"{i.ahead.product}, then {i.behind.product}"))
        kept = self.show_rows(run, columns, sorted(run.interfaces, key=lambda each: not each.rule.forbidden))
        parts = [count(len(kept), "interface"), f"{sum(each.rule.forbidden for each in kept) or 'none'} forbidden"]
        if transmix := math.fsum(each.rule.transmix for each in kept):
            parts.append(f"{show.volume(transmix)} of transmix")
        self.show_totals(f"Total: {', '.join(parts)}.")

    def passes(self, run: Run, row: Interface, matches: Matches) -> bool:
        """Passes an interface with an order that passes on either side. As a problem, it must be forbidden."""
        if matches.filter.problems_only and not row.rule.forbidden:
            return False
        return any(parcel.planned and matches.parcel(parcel) for parcel in (row.ahead, row.behind))

    def names_in(self, run: Run, row: Interface) -> Collection[str | None]:
        """Gives the batches and the orders on both sides."""
        return (row.ahead.batch, row.behind.batch, *row.ahead.orders, *row.behind.orders)

    def choose(self, run: Run, row: Interface) -> None:
        """Goes to the moment when the interface forms."""
        self.select_parcel(row.behind if row.behind.planned else row.ahead)
        self.time_cursor.move_to(row.formed)


class PausesPage(Page):
    """The times in which the whole line is stopped."""

    title = "Pauses"

    def fill(self, run: Run) -> None:
        """Lists the pauses in time order."""
        show, pauses = run.display, run.timeline.pauses
        columns: list[Column[Pause]] = [
            Column("From", lambda p: show.time(p.start), lambda p: p.start),
            Column("Until", lambda p: show.time(p.end), lambda p: p.end),
            Column("Stopped for", lambda p: show.duration(pause_length(show, p)), lambda p: p.end - p.start, True),
            Column("After", lambda p: show.volume(rounded(from_ticks(p.pumped))), lambda p: p.pumped, True),
            Column(
                "Batch",
                lambda p: _waiting(run, p).label,
                swatch=lambda p: self.document.colour(_waiting(run, p).product),
            ),
            Column("Reason", pause_reason),
        ]
        kept = self.show_rows(run, columns, pauses)
        stopped = show.duration(math.fsum(pause_length(show, pause) for pause in kept))
        self.show_totals(f"The whole line is stopped for {stopped}, in a run of {show.duration(run.timeline.end)}.")

    def passes(self, run: Run, row: Pause, matches: Matches) -> bool:
        """Passes a pause if the batch that waits to be pumped does."""
        return matches.parcel(_waiting(run, row))

    def names_in(self, run: Run, row: Pause) -> Collection[str | None]:
        """Gives the batch that waits to be pumped, and its orders."""
        return (_waiting(run, row).batch, *_waiting(run, row).orders)

    def choose(self, run: Run, row: Pause) -> None:
        """Goes to the start of the pause."""
        self.time_cursor.move_to(row.start)


def _waiting(run: Run, pause: Pause) -> Parcel:
    """Gives what is pumped when a pause is over."""
    return run.timeline.parcel(run.timeline.spells.parcel[spell_from(run.timeline, pause.pumped)])
