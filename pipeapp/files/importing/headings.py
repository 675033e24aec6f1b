"""The names that people give to the columns of an order table."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from pipeapp.core.model.written.units import unit_named
from pipeapp.files.importing.grid import Cell

# How far down a header is looked for.
HEAD_ROWS = 50

# In the order of the window's own table. The rest are columns that complete one of those.
ORDER_FIELDS = ("id", "product", "source", "destination", "volume", "earliest", "latest", "ready", "weight", "shipper")
TIME_FIELDS = ("earliest", "latest", "ready")
FIELDS = (*ORDER_FIELDS, "unit", *(f"{field}-time" for field in TIME_FIELDS))

# The plainest name comes first, and wins where a table has two.
_NAMES = {
    "id": "order, id, batch, nomination, tender, parcel, reference, ref, movement, ticket, lot, name, "
    "auftrag, commande, pedido, lote, 批次, 订单, заказ, партия",
    "product": "product, grade, product grade, material, commodity, fuel, prod, "
    "produkt, produit, producto, produto, 油品, 产品, продукт",
    "source": "source, origin, from, receipt, injection, supply, entry, src, refinery, "
    "quelle, origine, origen, origem, 首站, источник",
    "destination": "destination, depot, to, dest, terminal, deliver to, ship to, delivery, "
    "delivery depot, offtake, station, location, ziel, destino, 分输站, назначение",
    "volume": "volume, qty, quantity, vol, batch size, size, amount, net volume, nominated volume, nominated, demand, "
    "menge, volumen, quantite, cantidad, quantidade, 体积, 数量, объем",
    "earliest": "earliest, not before, window start, window from, window open, window opens, earliest start, start, "
    "deliver from, deliver after, early, open, opens, begin, fruhestens, au plus tot, desde, 最早",
    "latest": "latest, due, deadline, not after, no later than, not later than, window end, window to, window close, "
    "window closes, latest finish, due by, deliver by, required by, needed by, need by, required, by, until, end, "
    "finish, late, close, closes, spatestens, au plus tard, hasta, 最晚, срок",
    "ready": "ready, available, available from, ready from, ready at, release, availability",
    "weight": "weight, priority weight, penalty weight, weighting, importance",
    "shipper": "shipper, customer, client, owner, consignee, company, account, kunde, cliente, 客户",
    "unit": "unit, units, uom, unit of measure, volume unit, einheit, unite, unidad",
}
_RANKS = {
    name.replace(" ", ""): (field, rank)
    for field, names in _NAMES.items()
    for rank, name in enumerate(names.split(", "))
}
# Words that a heading may have beside its name, as in "Order No." and "Latest delivery date".
_PADDING = {
    "id": "id no nr num number code name ref",
    "product": "id code name type",
    "source": "id code name station point location terminal",
    "destination": "id code name station point location terminal depot",
    "volume": "order batch delivery total in",
    "shipper": "id code name",
    **dict.fromkeys(TIME_FIELDS, "date time datetime day hour hours h period delivery arrival utc gmt local"),
}
_BRACKET = re.compile(r"[(\[](.*)[)\]]", re.DOTALL)
_WORD = re.compile(r"[^\W_]+")
_PADDED, _MISSPELT = 100, 200


@dataclass(frozen=True)
class Heading:
    """The lower the `rank`, the surer the match."""

    field: str
    rank: int

    @property
    def misspelt(self) -> bool:
        return self.rank >= _MISSPELT


def title_of(field: str) -> str:
    return "Order" if field == "id" else field.replace("-", " ").capitalize()


def header_strength(cells: Iterable[Cell]) -> int:
    """How many fields a row names. One alone is chance."""
    headings = (heading_of(cell) for cell in cells if isinstance(cell, str))
    fields = {heading.field for heading in headings if heading}
    return len(fields) if len(fields) > 1 else 0


def remark_of(text: str) -> str:
    """What a heading says beside its name: a unit, a zone or the form of its dates."""
    if inside := _BRACKET.search(unicodedata.normalize("NFKC", text[:200])):
        return inside[1].strip()
    return _name_and_unit(_words(text))[1]


@lru_cache(4096)
def heading_of(text: str) -> Heading | None:
    if len(text) > 80:
        return None
    words, unit = _name_and_unit(_words(_BRACKET.sub(" ", unicodedata.normalize("NFKC", text))))
    name = "".join(words)
    if name in _RANKS:
        return Heading(*_RANKS[name])
    if not name:
        return Heading("volume", _PADDED) if unit else None
    for field, padding in _PADDING.items():
        found, rank = _RANKS.get("".join(word for word in words if word not in padding.split()), ("", 0))
        if found == field:
            return Heading(field, _PADDED + rank)
    near = difflib.get_close_matches(name, ORDER_FIELDS, n=1, cutoff=0.82) if len(words) == 1 else []
    # "Shipped" and "Ordered" are other words, not slips.
    return Heading(near[0], _MISSPELT) if near and not name.endswith(("ed", "er", "ion")) else None


def _words(text: str) -> list[str]:
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return _WORD.findall(re.sub("(?<=[a-z])(?=[A-Z])", " ", plain).casefold())


def _name_and_unit(words: list[str]) -> tuple[list[str], str]:
    """Parts "Volume bbl", or "Barrels" alone."""
    for at in range(len(words)):
        rest = " ".join(words[at:])
        if unit_named(rest) and (at or len(rest) > 1):
            return words[:at], rest
    return words, ""
