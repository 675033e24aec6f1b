"""What moves through the line: a part each time that it is pumped, some line fill, or the flush."""

from dataclasses import dataclass

from pipeapp.core.model.faults import listing

# In place of a parcel's code, where there is none.
NOTHING = -1


@dataclass(frozen=True)
class Parcel:
    """One pumping of a part, a part of the line fill, or the flush.

    Attributes:
        orders: The ids of the orders in it as it was pumped. The flush has none.
        product: What it is made of.
        cycle: 0 for the plan and the line fill, and then the number of the repeat. The flush has 1.
        batch: The id of its batch, if the plan lists batches and this is part of one.
    """

    orders: tuple[str, ...]
    product: str
    cycle: int
    batch: str | None = None

    @property
    def planned(self) -> bool:
        """Whether it belongs to the plan or the line fill, and so is scored."""
        return self.cycle == 0

    @property
    def is_flush(self) -> bool:
        """Whether it is the flush."""
        return not self.orders

    @property
    def order(self) -> str | None:
        """The id of its order, if it has just one."""
        return self.orders[0] if len(self.orders) == 1 else None

    @property
    def label(self) -> str:
        """Its short name, for a drawing or a table."""
        if self.is_flush:
            return "(flush)"
        return self.batch or self.order or "(line fill)"

    @property
    def name(self) -> str:
        """Its name in a sentence."""
        if self.is_flush:
            return "the flush"
        name = self.batch or self.order or f"the line fill for {listing(self.orders, 2)}"
        return name if self.planned else f"a repeat of {name}"
