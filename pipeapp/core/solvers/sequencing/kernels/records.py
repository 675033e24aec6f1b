"""The tables that the kernels work on. Volumes are ticks, and times are open time: the clock less the outages."""

from typing import Any, NamedTuple

import numpy as np

# A numpy array of records, or one record. Kernels read fields as attributes, which only numba allows.
Table = Any

NONE = -1
FAR = 2**62

# A piece's flags: it holds its order's first drop, or its last; it is planned; it is passing a mid-line source.
FIRST, LAST, PLANNED, CROSSING = 1, 2, 4, 8


class MoveMix(NamedTuple):
    """How often each move is made. What the first three shares leave is for moving one order.

    Attributes:
        depot_swaps: The share of swaps of two orders for much the same depot.
        swaps: The share of other swaps.
        blocks: The share of moves of a block of orders.
        long: The chance that a move is a long one.
        exchanged: The chance that a block changes places with another block.
        reversed: The chance that a block is turned round.
        runs: The chance that a move keeps the runs of one product whole.
        short_move: The mean distance of a short move, in places.
        block_size: The mean number of orders that a block has beyond the fewest.
        depot_spread: The two depots of a depot swap are less than this many stations apart.
        depot_match: The chance that a depot swap takes each order that it could.
    """

    depot_swaps: float
    swaps: float
    blocks: float
    long: float
    exchanged: float
    reversed: float
    runs: float
    short_move: float
    block_size: float
    depot_spread: float
    depot_match: float


def _record(**fields: Any) -> np.dtype[np.void]:
    return np.dtype(list(fields.items()), align=True)


def _rows(row: Any) -> np.dtype[np.uint64]:
    """Makes a field that points at a table."""
    return np.dtype(np.uint64, metadata={"rows": np.dtype(row)})


class Bundle:
    """One record and the tables that it points at, which it keeps alive. Fields are read and set by name."""

    def __init__(self, dtype: np.dtype[np.void], **fields: Any) -> None:
        self._record: Table = np.zeros(1, dtype)
        self._tables: dict[str, Table] = {}
        self.address = int(self._record.ctypes.data)
        self.set(**fields)

    def __getitem__(self, name: str) -> Any:
        if name in self._tables:
            return self._tables[name]
        value = self._record[name][0]
        return value if value.dtype.names else value.item()

    def set(self, **fields: Any) -> None:
        """Sets some fields. A field that points at a table is given the table itself."""
        for name, value in fields.items():
            if pointer := self._record.dtype[name].metadata:
                self._tables[name] = np.ascontiguousarray(value, pointer["rows"])
                value = self._tables[name].ctypes.data
            self._record[name] = value


# One pumping: an order, or a part of a locked one that a locked hold cuts.
LOT = _record(
    size="i8",
    source="i8",
    depot="i8",
    kind="i8",  # its product's row in the table of contacts
    product="i8",  # the same as its kind, unless ties are counted: then each product has its own, from 1 up
    flags="i8",
    pick_chance="f8",  # the chance that it is moved, when it is picked
    long_move="f8",  # the mean distance of its longer moves
    ready="f8",
    weight="f8",  # the cost of an hour outside the window
    earliest="f8",
    latest="f8",
    earliest_clock="f8",
    latest_clock="f8",
    outages_before="i8",  # how many begin before the window does
    outages_over="i8",  # how many have ended when the window does
)

OUTAGE = _record(open_at="f8", start="f8", end="f8")
CONTACT = _record(cost="f8", forbidden="i8")

# All that reaches a mid-line source queues there, since the source may cut it in two.
STATION = _record(
    gap="i8",  # what must pass before the head of its queue arrives
    sent="i8",  # all that has been sent off to pass it
    head="i4",
    tail="i4",
    kind="i2",  # of the last piece sent into the segment beyond
    product="i2",  # of the same piece, where ties are counted
    next_source="i2",  # downstream, or else the last station
    planned="?",
    touching="?",  # whether the next piece to pass already touches that last one
)

# `place` is the volume that passes the station before this piece arrives.
PIECE = _record(place="i8", size="i8", lot="i4", behind="i4", depot="i4", flags="i4")

# The least cost so far falls as the delay allowed rises. At `at` it drops, and its slope eases by `bend`.
KNOT = _record(at="f8", bend="f8", drop="f8")

STATE = _record(
    time="f8",  # with no pause at all
    floor="f8",  # the least delay
    cost="f8",
    priced="f8",  # the part of the cost that is for contacts
    tie="f8",  # the interfaces, plus the end in hours once the run is over
    forbidden="i8",
    undelivered="i8",
    knots="i8",
    source="i8",  # the stations between which the line last moved
    receiver="i8",
    pieces="i8",  # rows in use, or NONE in a checkpoint that had no room for them
    spare="i8",  # the first of the rows that have been given back
)

SPENT = _record(cost="f8", priced="f8", tie="f8", forbidden="i8")

# `delay` is the longest that gains anything up to then.
EVENT = _record(time="f8", delay="f8")

# A problem, the line at one moment, and checkpoints along one recorded sequence.
SIMULATION = _record(
    state=STATE,
    stations=_rows(STATION),
    pieces=_rows(PIECE),
    knots=_rows(KNOT),  # twice `most_knots`; the second half is scratch
    lots=_rows(LOT),
    targets=_rows(LOT),  # in a repair, for each lot: a window of no width around the finish to stay close to
    outages=_rows(OUTAGE),  # ending with one that never comes
    contacts=_rows(CONTACT),  # [kind, kind]
    pace=_rows("f8"),  # hours a tick: [source, station reached, whether it only fills empty pipe]
    station_count="i8",
    kinds="i8",  # 1 where no contact costs or is forbidden
    flush="i8",  # the flush's lot, or NONE
    empty_pipe="i8",  # the lot that stands for empty pipe
    holds="?",
    repairing="?",
    counts_ties="?",
    tracks_contacts="?",  # whether any contact costs, is forbidden or is counted
    stop_cost="f8",
    most_knots="i8",
    rounded="?",  # whether knots have been given up
    work="i8",  # effort so far, in units of a few nanoseconds
    length="i8",
    trial=_rows("i8"),  # the sequence that is pumped
    cost="f8",  # the recorded sequence's score
    tie="f8",
    forbidden="i8",
    stride="i8",  # lots between checkpoints
    checkpoints="i8",
    recorded="i8",  # how many of them the recorded run reaches
    room="i8",  # for pieces in each
    saved_states=_rows(STATE),
    saved_stations=_rows(STATION),
    saved_pieces=_rows(PIECE),
    saved_knots=_rows(KNOT),
    spent=_rows(SPENT),  # the score from each checkpoint to the next
    penalty="f8",  # the price of a forbidden contact
    tie_price="f8",  # the price of a unit of `tie`
    cutoff_slack="f8",  # this and the next three are explained in tuning.EarlyRejection
    window_share="f8",
    lookahead="i8",
    delay_checks="i8",
    recording="?",
    events=_rows(EVENT),  # in the recorded run: [lot, start or finish]
)

MOVE_MIX = _record(**dict.fromkeys(MoveMix._fields, "f8"))

# One thread's random walk through sequences.
WALK = _record(
    simulation="i8",
    mix=MOVE_MIX,
    sequence=_rows("i8"),  # the recorded one
    best=_rows("i8"),
    best_cost="f8",
    best_tie="f8",
    best_forbidden="i8",
    noise="f8",  # costs that are no further apart than this are the same
    goal="f8",
    random="u8",
    first="i8",  # the stretch of the sequence that moves may touch
    last="i8",
    temperature="f8",
    cooling="f8",  # its factor for each move
    moves="i8",  # still to make
)

# Both trees are searched depth first. A kernel returns at each plan that it finds, which it leaves in place.
_TREE = {
    "depth": "i8",  # NONE once the tree is exhausted
    "thread": "i8",  # the share of the tree to search
    "threads": "i8",
    "cutoff": "f8",  # a plan is wanted if it has fewer than `forbidden` such contacts, or as many and costs less
    "forbidden": "i8",
    "found": "?",
    "nodes": "i8",  # still to visit
    "free": "i8",  # how many orders there are to place
    "choice": _rows("i8"),  # at each depth, the branch in hand, or NONE before the first
}

PREFIXES = _record(
    **_TREE,
    simulation="i8",
    transit=_rows("f8"),  # for each lot, the least time from its first drop going in to its last coming out
    quickest=_rows("f8"),  # for each station, the least hours that a tick takes to be delivered there or beyond
    entry_cost=_rows("f8"),  # for each kind, the cheapest allowed contact with another
)

# A piece on a line with one source. Its *place* is as in PIECE, and its *rank* counts its own depot's volume too.
MARK = _record(
    size="i8",
    depot="i8",
    place="i8",  # with none of the free orders ahead of it
    rank="i8",
    order="i8",  # its number among the free orders, or NONE
    weight="f8",  # the cost of a tick outside the window
    earliest="f8",  # in ticks along the stream
    latest="f8",
    low="i8",  # the range of its place at the node in hand
    high="i8",
)

DEPOT = _record(
    capacity="i8",  # of the segment that ends here
    marks="i8",  # its marks end here, and begin where the last depot's end
    beyond="i8",  # the set of free orders that pass it
    fill="i8",  # the line fill that passes it
    through="i8",  # what passes it in each cycle, or FAR with a flush
    taken="i8",  # and what it receives
)

# Sets of free orders are bit masks.
BLOCK = _record(ahead="i8", members="i8")
HALF_SET = 12

BLOCKS = _record(
    **_TREE,
    marks=_rows(MARK),
    mark_count="i8",
    mark_of=_rows("i8"),  # for each free order
    depots=_rows(DEPOT),
    volumes=_rows("i8"),  # of each set of the first HALF_SET free orders, then of each set of the rest
    blocks=_rows(BLOCK),  # [depth, free order]
    settled=_rows("f8"),  # at each depth, the cost of the orders that have been placed
)
