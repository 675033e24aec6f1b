"""The colour of each product. It follows from the project alone, so screen and paper always agree."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import chain, cycle

from pipeapp.core.model.project import Product, Project, products_of

# Okabe and Ito's colour-blind-safe set, then more in Paul Tol's manner. Vermilion is late, as red means trouble.
PALETTE = {
    "#0072b2": "Blue",
    "#e69f00": "Orange",
    "#009e73": "Green",
    "#cc79a7": "Pink",
    "#56b4e9": "Sky blue",
    "#e3d231": "Yellow",
    "#6a51b5": "Violet",
    "#d55e00": "Vermilion",
    "#999933": "Olive",
    "#882255": "Wine",
    "#44aa99": "Teal",
    "#8c7a6b": "Brown",
}


def is_colour(text: str) -> bool:
    """Tells whether a text is a colour in the form "#rrggbb"."""
    return re.fullmatch("#[0-9a-fA-F]{6}", text) is not None


def colours_of(project: Project) -> dict[str, str]:
    """Gives each product's colour. Those with none saved take the free colours, in the order of their names."""
    saved = {product.name: product.colour.lower() for product in project.products if is_colour(product.colour)}
    return _completed(saved, project)


def with_colour(project: Project, name: str, colour: str) -> Project:
    """Gives one product a colour. If another product has that colour, the two swap."""
    colours, colour = colours_of(project), colour.lower()
    swapped = {other: colours[name] for other in colours if colours[other] == colour}
    return with_colours(project, colours | swapped | {name: colour})


def with_colours_kept(before: Project, after: Project) -> Project:
    """Gives `after` with the colours of `before`, except those that the change itself has chosen."""
    if after.products == before.products and products_of(after) == products_of(before):
        return after
    chosen = {product.name: product.colour.lower() for product in after.products if is_colour(product.colour)}
    return with_colours(after, colours_of(before) | chosen)


def with_colours(project: Project, colours: Mapping[str, str]) -> Project:
    """Makes these products show these colours. It saves none that would show anyway, since they need version 2."""
    names = products_of(project)
    wanted = _completed({name: colour for name, colour in colours.items() if name in names}, project)
    # Saving the colour of a new product is often enough to put all the others right.
    for name in sorted(names, key=lambda name: name in colours):
        if colours_of(project)[name] != wanted[name]:
            project = _saved(project, name, wanted[name])
    return project if colours_of(project) == wanted else with_colours(project, wanted)


def _completed(given: dict[str, str], project: Project) -> dict[str, str]:
    """Adds a colour for each other product."""
    free = chain((colour for colour in PALETTE if colour not in given.values()), cycle(PALETTE))
    return {name: given.get(name) or next(free) for name in products_of(project)}


def _saved(project: Project, name: str, colour: str) -> Project:
    products = [replace(product, colour=colour) if product.name == name else product for product in project.products]
    if all(product.name != name for product in products):
        products.append(Product(name, colour=colour))
    return replace(project, products=tuple(products))
