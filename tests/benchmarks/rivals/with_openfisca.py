"""OpenFisca-Core, with a position as its person and a book as its household. Its amounts are float32.

It is spared the netting and the look-ups. Its own `max` and ranks loop over a group's members, so the two largest
positions are found with NumPy.
"""

import numpy as np
from openfisca_core.entities import build_entity
from openfisca_core.periods import DateUnit
from openfisca_core.simulations import Simulation
from openfisca_core.taxbenefitsystems import TaxBenefitSystem
from openfisca_core.variables import Variable

from . import BALANCED, BID_ASK_RATES, DIRECTIONAL, FIRST_HAIRCUT, MICRO_UNDER, SECOND_HAIRCUT, SMALL_UNDER, THRESHOLD

DAY = "2024-01-02"
Position = build_entity("position", "positions", "A position", is_person=True)
Book = build_entity("book", "books", "A book", roles=[{"key": "holding", "plural": "holdings"}])


def value(position, period):
    return position("quantity", period) * position("price", period)


def var_gross(position, period):
    return np.abs(position("value", period)) * ~position("illiquid", period)


def bid_ask(book, period):
    cap, is_fund = book.members("market_cap", period), book.members("is_fund", period)
    large, small, micro, fund = np.array(BID_ASK_RATES, np.float32)
    rate = np.select([is_fund, cap < MICRO_UNDER, cap < SMALL_UNDER], [fund, micro, small], large)
    return book.sum(book.members("var_gross", period) * rate)


def floor(book, period):
    both = book.sum(book.members("var_gross", period))
    net = np.abs(book.sum(book.members("value", period) * ~book.members("illiquid", period)))
    return float(DIRECTIONAL) * net + float(BALANCED) * (both - net) / 2


def gap(book, period):
    exposures = book.members("var_gross", period) * ~book.members("diversified", period)
    second, first = np.partition(exposures.reshape(book.count, -1), -2, axis=1)[:, -2:].T
    passes = first + second > float(THRESHOLD) * book.sum(np.abs(book.members("value", period)))
    return np.where(passes, first * float(FIRST_HAIRCUT) + second * float(SECOND_HAIRCUT), 0)


def _variable(name, entity, value_type, **formula):
    return type(
        name, (Variable,), {"entity": entity, "value_type": value_type, "definition_period": DateUnit.DAY, **formula}
    )


def prepare(data):
    inputs = {"quantity": data["quantity"].astype(np.float32), "price": (data["cents"] / 100).astype(np.float32)}
    inputs["market_cap"] = np.nan_to_num(data["market_cap"]).astype(np.float32)[data["security"]]
    inputs |= {name: data[name][data["security"]] for name in ("is_fund", "illiquid", "diversified")}
    system = TaxBenefitSystem([Position, Book])
    for name, values in inputs.items():
        system.add_variable(_variable(name, Position, bool if values.dtype == bool else float))
    for entity, formulas in ((Position, (value, var_gross)), (Book, (bid_ask, floor, gap))):
        for formula in formulas:
            system.add_variable(_variable(formula.__name__, entity, float, formula=formula))
    return system, inputs, data["book"]


def run(prepared):
    system, inputs, books = prepared
    simulation = Simulation(system, system.instantiate_entities())
    simulation.populations["position"].count, group = len(books), simulation.populations["book"]
    group.count, group.members_entity_id = int(books[-1]) + 1, books
    for name, values in inputs.items():
        simulation.set_input(name, DAY, values)
    return np.stack([simulation.calculate(name, DAY) for name in ("bid_ask", "floor", "gap")], axis=1).astype(float)
