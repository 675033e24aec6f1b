"""The model done the slow and obvious way, a unit at a time, sharing no code with the core."""

from itertools import count


def cells_of(project):
    """Each segment's cells, upstream first, as (order, cycle, serial). Empty cells are left out."""
    serial = count()
    return [[(p.order, 0, next(serial)) for p in s.contents for _ in range(p.volume)] for s in project.segments]


def naive_run(project):
    """The contents after each unit pumped, and the run's deliveries (in volume), contacts and stops."""
    station = {s.name: index for index, s in enumerate(project.stations)}
    orders = {o.id: o for o in project.orders}
    pipes = cells_of(project)
    in_line = [cell[0] for pipe in pipes for cell in pipe]
    cycle = [name for name in project.plan.sequence for _ in range(orders[name].volume - in_line.count(name))]

    def units():
        for repeat in count():
            if repeat and project.flush:
                yield (None, 1, object())
            else:
                yield from ((name, repeat, object()) for name in cycle)

    def product(cell):
        return orders[cell[0]].product if cell[0] else project.flush

    # What a cell leaving each segment was touching ahead of it.
    last_out = [
        pipes[i + 1][0] if len(pipes[i]) == s.volume and i + 1 < len(pipes) and pipes[i + 1] else None
        for i, s in enumerate(project.segments)
    ]
    frames = [[[cell[:2] for cell in pipe] for pipe in pipes]]
    spans, contacts, stops, moving, paths = {}, [], 0, set(), []
    left = sum(o.volume for o in project.orders)
    for pumped, cell in enumerate(units()):
        if not left:
            break
        segment = station[orders[cell[0]].source] if cell[0] else 0
        touching, now, receiver = None, set(), None
        while True:
            pipe = pipes[segment]
            if pipe and pipe[0] != touching and product(pipe[0]) != product(cell) and 0 in (pipe[0][1], cell[1]):
                contacts.append((pipe[0][0], cell[0], segment, pumped))
            pipe.insert(0, cell)
            now.add(segment)
            if len(pipe) <= project.segments[segment].volume:
                break
            cell = pipe.pop()
            touching, last_out[segment] = last_out[segment], cell
            segment += 1
            if segment == (station[orders[cell[0]].destination] if cell[0] else len(pipes)):
                receiver = segment
                if cell[1] == 0:
                    spans[cell[0]] = (spans.get(cell[0], (pumped,))[0], pumped + 1)
                    left -= 1
                break
        stops += len(moving - now)
        moving = now
        paths.append((sorted(now), receiver))
        frames.append([[cell[:2] for cell in pipe] for pipe in pipes])
    return {"frames": frames, "spans": spans, "contacts": contacts, "stops": stops, "paths": paths}
