"""The tables that the batch search works on. Volumes are ticks, times are hours, and a *pace* is hours a tick.

A *row* is one part of the plan or of the line fill. Its *pieces* give a volume to each of some *columns*, and a
column is an order, or the supply of one tank from one source. A row lives in a *slot*, and a *sequence* lists slots:
first the line fill from the far end of the line, then the plan. A move writes the rows that it changes into free
slots, so there is nothing to undo when it is rejected.

Where stations have margins, a row flows as three *parcels*: a head, a body and a tail.
"""

from typing import Any, NamedTuple

import numpy as np

# A numpy array of records, or one record. Kernels read fields as attributes, which only numba allows.
Table = Any

NONE = -1
# In place of an index in the queue upstream, for what a source puts in. No index is next to it.
PUMPED_IN = -9
HEAD, BODY, TAIL, PARCELS = 0, 1, 2, 3
# The bits of a row's `ends`.
WITH_HEAD, WITH_TAIL = 1, 2
FLUSH_SLOT = 0
# The rows of `Tables.sequences`.
CURRENT, TRIAL, BEST = 0, 1, 2
# `Tables.queues` has a row for each of the first two, and this one for the run in hand.
LIVE = 2
# Volumes closer than this many ticks are the same, and so are times closer than this many hours.
CLOSE, SOON = 0.01, 1e-7
# A cost of misses up to this is only the noise of floats.
NO_MISS = 1e-9
_TROUBLES_A_ROW = 8


def _record(**fields: Any) -> np.dtype[np.void]:
    return np.dtype(list(fields.items()), align=True)


# A station, with the segment that leads to it.
STATION = _record(
    upstream="i8",
    capacity="f8",
    own_pace="f8",  # the least that the station's own limit allows
    pipe_pace="f8",
    own_min_rate="f8",
    pipe_min_rate="f8",
    margin="f8",
    min_batch="f8",
    on_main_line="?",
)
# The same during a run. A *place* is a volume along the queue of all that ever lies in the segment.
PIPE = _record(
    top="f8",  # the place at the inlet
    front="i8",  # the index in the queue of the piece at the outlet
    back="i8",  # and of the one at the inlet
    arrived="i8",  # the last piece that has begun to leave
    origin="i8",  # the piece upstream that the last inflow came from
    run_start="f8",  # the place where the product at the inlet began to enter
    last_taken="f8",  # the place where the station last took planned product
    own_pace="f8",  # as in STATION, under the outages in progress
    pipe_pace="f8",
    share="f8",  # of the pump's flow, into the segment
    ends_in="f8",  # the ticks to pump until the piece at the outlet has all left
    taking="f8",  # the share that the station takes
    sending="f8",  # the share that arrives at the station or is pumped there
    code="i8",  # of the parcel that does
    parcel="i8",
    tank="i8",  # that takes it, or NONE
    finished="i8",  # the parcel whose delivery the last step ended, or NONE
    moving="?",
    run_planned="?",
    opening="?",  # whether a delivery is just about to start
)
# A piece in a segment's queue. `done` is the fraction of its parcel that went ahead of it in other pieces.
QUEUED = _record(begin="f8", done="f8", code="i8", parcel="i4", product="i4")

COLUMN = _record(
    depot="i8",
    order="i8",  # its index in the project, or NONE. A proposed order may have two columns
    volume="f8",  # of an order that has a set volume. For what is left of proposed line fill, the most it may be
    daily="f8",  # a tank's mean draw in a day
    earliest="f8",
    latest="f8",
    ready="f8",
    weight="f8",  # the cost of an hour outside the window
    whole="f8",  # the volume of its order in the project
    target="f8",  # the finish that a repair stays close to, or NaN
    flexible="?",  # whether its volume may change
    in_fill="?",  # whether it may be given line fill
    in_plan="?",  # whether it may be pumped
    alone="?",  # whether it must not share a row
)
# A product from a source. Its flexible columns are `first` and the next ones, `count` in all.
KIND = _record(product="i8", source="i8", first="i8", count="i8")
ROW = _record(
    kind="i8",
    segment="i8",  # the station that its segment leads to if it is line fill, else NONE
    count="i8",  # of pieces
    ends="i8",
    size="f8",
    parts="i8",  # how many of its parcels hold anything, and how many of its pieces are slivers
    thin="i8",  # how many pieces are too small a share of their parcel
    fixed="?",
    stored="?",  # whether it is just as the project has it
    used="?",
)
# `in_ends` is what goes into the row's head, and as much into its tail.
PIECE = _record(column="i8", volume="f8", in_ends="f8")
# One parcel at one station.
SHARE = _record(
    amount="f8",  # the ticks that reach the station, or start from it
    entering="f8",  # the fraction of what is at the station upstream that comes this way
    taken="f8",  # the fraction of what arrives that the station takes
    target="f8",  # the last of the targets of what it takes
    opens="f8",  # the last of the earliest times of what it takes. At the first station, when the parcel is ready
    due="f8",  # the first of the latest times
)

# A tank that feeds the line has `sign` -1, and its levels and draws are turned over, so that pumping raises it too.
TANK = _record(station="i8", sign="f8", stock="f8", first_draw="i8", closing_low="f8", closing_high="f8")
# A time of steady draw, in ticks an hour. A limit that is not watched in it is infinite.
DRAW = _record(until="f8", rate="f8", low="f8", high="f8", closes="?")
# `parcel` is the last that the tank received or gave.
LEVEL = _record(time="f8", level="f8", draw="i8", parcel="i8")

CONTACT = _record(cost="f8", forbidden="i8")
OUTAGE = _record(start="f8", end="f8", pace="f8", station="i8", segment="i8")
# A locked hold or rate. The last one never comes.
GATE = _record(pumped="f8", until="f8", pace="f8")

# The run so far, at the start of a row.
TALLY = _record(
    time="f8",
    pumped="f8",
    gate="i8",  # the next one
    gate_pace="f8",
    planned="i8",  # how many planned pieces are in the line
    forbidden="i8",
    breaches="i8",  # small batches and close cuts
    interfaces="i8",
    changes="i8",  # waits, and falls below the cruising rate
    thin="i8",
    parts="i8",
    stored="i8",  # how many rows are just as the project has them
    charged="f8",  # the cost of interfaces, stops and the run's length
    missed="f8",  # the cost of windows, tanks and slow flow
    overrun="f8",  # the hours by which the run ends too long after the horizon
    troubles="i8",  # how many have been noted
    last_pace="f8",
    waiting="?",
)
# A place where the recorded run misses something or waits.
TROUBLE = _record(slot="i8", station="i8", missed="f8")

SEARCH = _record(
    # The problem
    flushed="?",
    may_hold="?",
    may_mix="?",
    has_margins="?",
    has_horizon="?",
    horizon="f8",
    end_by="f8",
    locked_volume="f8",
    stop_cost="f8",
    slow_cost="f8",
    tank_cost="f8",  # for a tick for an hour
    hour_cost="f8",
    cruise_pace="f8",
    quantum="f8",  # volumes move in multiples of this
    flexible_columns="i8",  # they come first
    most_rows="i8",
    most_pieces="i8",  # in a row
    stay_close="f8",  # the price of an hour between a finish and its target
    fine="f8",  # and seldom by less than this share of what there is
    least_share="f8",
    sliver_share="f8",
    most_events="i8",
    # What the annealing pays for things that the score counts in another way, or not at all
    forbidden_price="f8",
    breach_price="f8",
    miss_factor="f8",
    tie_price="f8",
    part_price="f8",
    change_price="f8",
    keep_price="f8",  # what a repair gains by each row that it leaves as it is
    # The annealing
    temperature="f8",
    cooling="f8",  # its factor for each move
    tightening="f8",  # the same for `miss_factor`
    moves="i8",  # still to make
    random="u8",
    work="i8",  # effort so far, in visits to a station
    lag="i8",  # how many rows after a change it can still save an interface or a stop
    targeted_share="f8",  # the share of moves that start from a trouble
    tournament_size="i8",  # of how many troubles picked at random it takes the worst
    odds=("f8", 8),  # of each kind of move, added up
    # The state
    lengths=("i8", 3),  # of the three sequences
    fresh="?",  # whether the trial has been written from outside, and is to be taken as it is
    runs="?",  # whether the current sequence could be followed to its end
    accepted="i8",
    taken="i8",  # how many free slots the trial uses
    first="i8",  # the first position at which it differs
    after="i8",  # and how many at its end do not
    reshaped="?",  # whether it has rows in other places, and not only other volumes
    expected_saving="f8",  # what a trial that is not reshaped may yet save on interfaces and stops
)


class Tables(NamedTuple):
    """All that one thread's search reads and writes."""

    search: Table  # one SEARCH
    stations: Table
    downstream: Table  # [a, b]: whether station b is at or beyond station a
    columns: Table
    kinds: Table
    tanks: Table
    draws: Table
    tank_at: Table  # [station, product]: the tank that receives and the one that feeds the line, or NONE
    contacts: Table  # [product, product]
    outages: Table
    gates: Table
    rows: Table  # [slot]
    pieces: Table  # [slot, piece]
    shares: Table  # [slot × PARCELS + parcel, station]
    sequences: Table
    free_slots: Table
    troubles: Table  # [CURRENT or TRIAL, index]
    scores: Table  # a TALLY at the end of the run, for each sequence
    queues: Table  # [CURRENT, TRIAL or LIVE, station, index]. The live one is a ring, whose size is a power of 2
    # Checkpoints at the start of each position. The last of the CURRENT ones is time 0, and of the TRIAL ones is the
    # run in hand.
    tallies: Table  # [CURRENT or TRIAL, position]
    pipes: Table  # [CURRENT or TRIAL, position, station]
    levels: Table  # [CURRENT or TRIAL, position, tank]
    product_paces: Table


def empty_tables(
    stations: int = 0, products: int = 0, tanks: int = 0, rows: int = 0, pieces: int = 0, queue: int = 0
) -> Tables:
    """Gives blank tables of these sizes. Those that only describe the problem have no entries yet."""
    slots = 2 * rows + 16
    return Tables(
        search=np.zeros(1, SEARCH),
        stations=np.zeros(0, STATION),
        downstream=np.zeros((0, 0), bool),
        columns=np.zeros(0, COLUMN),
        kinds=np.zeros(0, KIND),
        tanks=np.zeros(0, TANK),
        draws=np.zeros(0, DRAW),
        tank_at=np.full((stations, products, 2), NONE, np.int64),
        contacts=np.zeros((products, products), CONTACT),
        outages=np.zeros(0, OUTAGE),
        gates=np.zeros(0, GATE),
        rows=np.zeros(slots, ROW),
        pieces=np.zeros((slots, pieces), PIECE),
        shares=np.zeros((slots * PARCELS, stations), SHARE),
        sequences=np.zeros((3, rows + 1), np.int64),
        free_slots=np.zeros(slots, np.int64),
        troubles=np.zeros((2, rows * _TROUBLES_A_ROW), TROUBLE),
        scores=np.zeros(3, TALLY),
        queues=np.zeros((3, stations, queue), QUEUED),
        tallies=np.zeros((2, rows + 2), TALLY),
        pipes=np.zeros((2, rows + 2, stations), PIPE),
        levels=np.zeros((2, rows + 2, tanks), LEVEL),
        product_paces=np.zeros(products),
    )
