"""Tells which kind of table a grid is, and which sheets of a workbook could hold a kind."""

import re
from collections.abc import Sequence

from pipeapp.core.model.written.words import plain
from pipeapp.files.importing.captions import caption_text
from pipeapp.files.importing.contents import heads_end, heads_start
from pipeapp.files.importing.grid import Grid
from pipeapp.files.importing.header import find_header
from pipeapp.files.importing.headings import HEAD_ROWS, MISSPELT, header_strength, meanings, words_of
from pipeapp.files.importing.kinds import FORECAST, KINDS, LINE, LINE_FILL, NOMINATIONS, ORDERS, TANKS, Kind
from pipeapp.files.importing.layout import Known, Layout
from pipeapp.files.importing.periods import is_period
from pipeapp.files.importing.vocabulary import DELIVERY

# Words in a title or in a sheet's name that tell the kind.
_STOCK = re.compile(r"stock|gauge|inventor|on hand|level|estoque|existencia|bestand|库存")
_TITLES = {
    ORDERS: re.compile(r"order|pedido|commande|auftrag|订单"),
    NOMINATIONS: re.compile(r"nomin"),
    TANKS: re.compile(f"tank|tanque|{_STOCK.pattern}"),
    FORECAST: re.compile(r"forecast|demand|draw|consum|pronostico|previs|prognose|bedarf|verbrauch|需求|预测"),
    LINE: re.compile(r"^line$|station|segment"),
    LINE_FILL: re.compile(r"line[ _-]?fill|llenado|remplissage|leitungsinhalt|管存"),
}
# A sheet with this many known headings holds a table.
_ENOUGH = 3


def likely_kind(grid: Grid, name: str, known: Known) -> Kind:
    """Gives the kind that a table looks like. One that could be orders is orders. `name` is its file's name."""
    head = Grid(grid.rows[:HEAD_ROWS], grid.separator, grid.sheet, grid.merged_to)
    as_orders = find_header(head, ORDERS, known)
    orders = _fields(as_orders)
    titles = plain(" ".join([name, *map(caption_text, as_orders.captions)]))
    if _is_line_fill(find_header(head, LINE_FILL, known), titles, known):
        return LINE_FILL
    if "id" in orders and orders & {"volume", "rate"} and orders & {"product", "earliest", "latest"}:
        return ORDERS
    if "product" not in orders and _is_line(_fields(find_header(head, LINE, known))):
        return LINE
    as_tanks = find_header(head, TANKS, known)
    tanks = _fields(as_tanks)
    says_stock = "stock" in tanks and _STOCK.search(plain(" ".join(as_tanks.headings)))
    if not orders & {"latest", "shipper"} and (tanks & {"capacity", "minimum", "ullage", "working"} or says_stock):
        return TANKS
    if orders & {"id", "shipper"} or not known.project.tanks:
        return ORDERS
    return _kind_for_tanks(as_orders, orders, titles, "draw" in tanks, known)


def _is_line_fill(layout: Layout, titles: str, known: Known) -> bool:
    fields = _fields(layout)
    if "volume" not in fields or not fields & {"id", "product"}:
        return False
    has_window = bool(fields & {"earliest", "latest"})
    if "segment" in fields:
        return not has_window or _names_segments(layout, known)
    return not has_window and bool(_TITLES[LINE_FILL].search(titles))


def _is_line(fields: set[str]) -> bool:
    sized = fields & {"length", "role", "distance", "cumulative", "diameter"} or {"from", "volume"} <= fields
    return bool(fields & {"station", "segment"} and (sized or {"segment", "volume"} <= fields))


def _kind_for_tanks(layout: Layout, orders: set[str], titles: str, has_draw: bool, known: Known) -> Kind:
    """Tells the kind of a table with only depots, products, dates and numbers, in a project that has tanks."""
    parts = (part for parts in layout.parts for part in parts)
    across = any(known.is_date(part) or is_period(part, "", known.near) for part in parts)
    across = across or (not layout.headings[0] and layout.mostly(0, known.is_date))
    has_from = any(map(heads_start, layout.headings)) and not any(map(heads_end, layout.headings))
    if not across and not orders & {"day", "period", "earliest", "latest"} and not (has_from and has_draw):
        return TANKS if _TITLES[TANKS].search(titles) or has_draw else ORDERS
    if any(_TITLES[kind].search(titles) for kind in (ORDERS, NOMINATIONS)):
        return ORDERS
    says_demand = has_draw or _TITLES[FORECAST].search(titles + plain(" ".join(layout.headings)))
    words = {word for heading in layout.headings for word in words_of(heading)}
    due = ("latest" in orders and "earliest" not in orders) or not DELIVERY.isdisjoint(words)
    return (
        FORECAST if (says_demand or across or orders & {"day", "earliest", "latest"} == {"day"}) and not due else ORDERS
    )


def _fields(layout: Layout) -> set[str]:
    """Gives the fields that a header names. Of a heading with several rows, the lowest may do so alone."""
    texts = [*layout.headings, *(part for parts in layout.parts for part in parts if isinstance(part, str))]
    found = (meanings(text, layout.kind) for text in texts if words_of(text) or layout.kind is ORDERS)
    return {each[0].field for each in found if each and each[0].rank < MISSPELT}


def _names_segments(layout: Layout, known: Known) -> bool:
    named = (
        at
        for at, text in enumerate(layout.headings)
        for each in meanings(text, LINE_FILL)[:1]
        if each.field == "segment"
    )
    return any(layout.mostly(column, known.is_station) or layout.is_empty(column) for column in named)


def likely_sheets(heads: Sequence[Grid], table: str | None) -> list[str]:
    """Lists the sheets that could hold a kind of table, from the first rows of each. By default the kind is orders."""
    kinds = [KINDS[table]] if table in KINDS else [ORDERS, *KINDS.values()]
    for kind in kinds:
        named = [head.sheet for head in heads if head.rows and _TITLES[kind].search(plain(head.sheet))]
        if table and named and not kind.lists_orders:
            return named
        if strong := [head.sheet for head in heads if _strength(head, kind) >= _ENOUGH]:
            others = [title for title in strong if _is_named_otherwise(title, kind)]
            return [title for title in strong if title not in others] or strong
    best = max(_strength(head, kinds[0]) for head in heads)
    return [head.sheet for head in heads if head.rows and _strength(head, kinds[0]) == best] or [heads[0].sheet]


def _is_named_otherwise(title: str, kind: Kind) -> bool:
    named = [other for other, words in _TITLES.items() if words.search(plain(title))]
    return bool(named) and not any(other is kind or (other.lists_orders and kind.lists_orders) for other in named)


def _strength(head: Grid, kind: Kind) -> int:
    return max((header_strength(row.cells, kind) for row in head.rows), default=0)
