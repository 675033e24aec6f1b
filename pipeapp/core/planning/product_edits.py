"""Changes to a project's products and to the rules between them. Each returns a new project."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import combinations
from statistics import median_high
from typing import Literal

from pipeapp.core.model.colours import colours_of, with_colours
from pipeapp.core.model.display import count
from pipeapp.core.model.faults import Fault, InputError, listing, quote
from pipeapp.core.model.names import lookalikes
from pipeapp.core.model.project import InterfaceRule, Product, Project, products_of
from pipeapp.core.planning.edits import require_free
from pipeapp.core.planning.line_edits import station_mentions, with_station_mentions


def usual_interface_cost(project: Project) -> float:
    """Gives the middle price of the interfaces that have one, or 0."""
    return median_high([rule.cost for rule in project.interfaces if rule.cost] or [0])


def price_new_product(project: Project, name: str) -> Project:
    """Gives a product's interfaces the usual price. Otherwise Schedule would make as many as it liked, for nothing."""
    cost, ruled = usual_interface_cost(project), {frozenset(rule.products) for rule in project.interfaces}
    others = [other for other in products_of(project) if other != name and frozenset((other, name)) not in ruled]
    rules = [InterfaceRule((other, name), cost=cost) for other in others if cost]
    return replace(project, interfaces=(*project.interfaces, *rules))


def add_product(project: Project, name: str) -> Project:
    """Lists a product that nothing uses yet."""
    require_free(name, products_of(project), "The new product")
    return price_new_product(replace(project, products=(*project.products, Product(name))), name)


def set_product_rate(project: Project, name: str, max_rate: float | None) -> Project:
    """Sets the highest rate at which a product can be pumped."""
    products = [replace(each, max_rate=max_rate) if each.name == name else each for each in project.products]
    if max_rate is not None and all(each.name != name for each in products):
        products.append(Product(name, max_rate))
    return replace(project, products=tuple(products))


def uses_of(project: Project, name: str) -> str:
    """Says what uses a product, as in "3 orders and 1 tank". It is blank if nothing does."""
    uses = []
    for noun, records in (("order", project.orders), ("tank", project.tanks)):
        if users := [record for record in records if record.product == name]:
            uses.append(count(len(users), noun))
    if project.flush == name:
        uses.append("the flush")
    return listing(uses)


def delete_products(project: Project, names: Collection[str]) -> Project:
    """Deletes products that nothing uses, with their rules."""
    for name in names:
        if uses := uses_of(project, name):
            raise InputError(Fault(f"Product {quote(name)}", f"it is used by {uses}", "Change or delete those first"))
    return replace(
        project,
        products=tuple(product for product in project.products if product.name not in names),
        interfaces=tuple(rule for rule in project.interfaces if set(rule.products).isdisjoint(names)),
    )


def rename_product(project: Project, old: str, name: str) -> Project:
    """Renames a product everywhere. It keeps its colour."""
    require_free(name, set(products_of(project)) - {old}, f"Product {quote(old)}")
    colours = colours_of(project)
    return with_colours(_renamed(project, {old}, name), colours | {name: colours[old]})


def _renamed(project: Project, old: Collection[str], name: str) -> Project:
    def new(product: str) -> str:
        return name if product in old else product

    return replace(
        project,
        orders=tuple(replace(order, product=new(order.product)) for order in project.orders),
        tanks=tuple(replace(tank, product=new(tank.product)) for tank in project.tanks),
        products=tuple(replace(product, name=new(product.name)) for product in project.products),
        interfaces=tuple(replace(r, products=(new(r.products[0]), new(r.products[1]))) for r in project.interfaces),
        flush=project.flush and new(project.flush),
        baseline=project.baseline and _renamed(project.baseline, old, name),
    )


@dataclass(frozen=True)
class Spellings:
    """Several spellings of one name.

    Attributes:
        kind: What they name.
        names: The spellings, the one to keep first.
    """

    kind: Literal["product", "shipper", "station"]
    names: tuple[str, ...]


def spellings_to_join(project: Project) -> list[Spellings]:
    """Lists the products, shippers and stations that are spelled in more than one way.

    Two stations of the line are never joined, however alike their names, because there is pipe between them.
    """
    products = Counter(name for rule in project.interfaces for name in rule.products)
    products.update(order.product for order in project.orders)
    products.update(products_of(project))
    shippers = Counter(order.shipper for order in project.orders)

    def groups(uses: Counter[str]) -> list[list[str]]:
        return lookalikes(name for name, _ in uses.most_common() if name.strip())

    found = [Spellings("product", tuple(names)) for names in groups(products)]
    found += [Spellings("shipper", tuple(names)) for names in groups(shippers)]
    stations = [station.name for station in project.stations]
    for names in lookalikes([*stations, *station_mentions(project)]):
        if sum(name in stations for name in names) == 1:
            found.append(Spellings("station", tuple(names)))
    return found


def join_spellings(project: Project, spellings: Spellings) -> Project:
    """Uses the first spelling everywhere. Where two rules or rate limits then meet, the stricter holds."""
    name = spellings.names[0]
    if spellings.kind == "station":
        return with_station_mentions(project, spellings.names, name)
    if spellings.kind == "shipper":
        orders = (
            replace(order, shipper=name) if order.shipper in spellings.names else order for order in project.orders
        )
        return replace(project, orders=tuple(orders))
    joined = _renamed(project, spellings.names, name)
    if project.baseline:
        joined = replace(joined, baseline=join_spellings(project.baseline, spellings))
    rules: dict[frozenset[str], InterfaceRule] = {}
    for rule in joined.interfaces:
        if rule.products != (name, name):
            pair = frozenset(rule.products)
            rules[pair] = _stricter(rules.get(pair, rule), rule)
    products = [product for product in joined.products if product.name != name]
    if listed := [product for product in project.products if product.name in spellings.names]:
        limit = min((product.max_rate for product in listed if product.max_rate is not None), default=None)
        products.append(Product(name, limit))
    return with_colours(
        replace(joined, interfaces=tuple(rules.values()), products=tuple(products)), colours_of(project)
    )


def _stricter(one: InterfaceRule, other: InterfaceRule) -> InterfaceRule:
    forbidden = one.forbidden or other.forbidden
    return InterfaceRule(one.products, forbidden, max(one.transmix, other.transmix), max(one.cost, other.cost))


def rule_between(project: Project, one: str, other: str) -> InterfaceRule:
    """Gives the rule for two products. With none, they may touch at no cost."""
    return next((r for r in project.interfaces if set(r.products) == {one, other}), InterfaceRule((one, other)))


def set_rule(project: Project, rule: InterfaceRule) -> Project:
    """Puts a rule in the place of the one for the same pair, or adds it."""
    rules = [rule if set(other.products) == set(rule.products) else other for other in project.interfaces]
    return replace(project, interfaces=tuple(rules if rule in rules else [*rules, rule]))


def add_rule(project: Project) -> Project:
    """Adds a rule for the first pair that has none, or else a blank one."""
    ruled = {frozenset(rule.products) for rule in project.interfaces}
    pairs = (pair for pair in combinations(products_of(project), 2) if frozenset(pair) not in ruled)
    return replace(project, interfaces=(*project.interfaces, InterfaceRule(next(pairs, ("", "")))))
