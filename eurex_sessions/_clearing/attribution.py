"""Whose contracts a market integrity process terminates: Eurex Clearing Conditions, Number 2.12.6 (12)."""

import random
from collections.abc import Hashable
from dataclasses import dataclass
from numbers import Integral
from typing import Any, NamedTuple

from eurex_sessions._arrays.hints import TableLike
from eurex_sessions._arrays.records import cells, read_columns
from eurex_sessions._clearing.checks import quantity
from eurex_sessions._errors import InputError, InputTypeError, amended, quoted
from eurex_sessions._parse.values import is_missing
from eurex_sessions._vocabulary import Word


class Tier(Word):
    """A class of positions in a market integrity process. The tiers are used up in this order.

    Attributes:
        LIQUIDITY_PROVIDER: Positions of liquidity providers.
        OWN_ACCOUNT: Positions held for a participant's own account.
        THIRD_PARTY: Positions held for third parties.
        PORTED: Positions that were ported.
    """

    LIQUIDITY_PROVIDER = "liquidity_provider"
    OWN_ACCOUNT = "own_account"
    THIRD_PARTY = "third_party"
    PORTED = "ported"


class Termination(NamedTuple):
    """One position's share of the contracts to terminate.

    Attributes:
        account: The account, as it was given.
        tier: The position's tier.
        held: The number of contracts in the position.
        terminated: How many of them are terminated.
    """

    account: Hashable
    tier: Tier
    held: int
    terminated: int


@dataclass(frozen=True)
class Attribution:
    """The result of `mip_attribution`.

    Attributes:
        rows: A Termination for each position, in the order given.
        unplaced: The number of contracts that no position could take.
    """

    rows: tuple[Termination, ...]
    unplaced: int


def mip_attribution(contracts: int, positions: "TableLike", *, seed: int) -> Attribution:
    """Return how many contracts each position loses in a market integrity process.

    The contracts are shared out tier by tier, pro rata and rounded down. Lots are drawn for the remainder: each account
    that still has a contract has the same chance of one more.

    Args:
        contracts: The number of contracts to terminate.
        positions: The positions of the opposite side only, with the columns account, tier and quantity: a DataFrame, an
            Arrow table, a dict of columns, or rows.
        seed: The seed of the draw. The same seed gives the same result in any row order.

    Raises:
        InputError: A column or an account is missing, a tier is unknown, an account is in one tier twice, or a quantity
            is not a whole number of 0 or more.
        InputTypeError: `seed` is not a whole number, or `positions` is not a table.

    Example:
        >>> found = mip_attribution(50, [("A", "liquidity_provider", 30), ("B", "own_account", 80)], seed=1)
        >>> [row.terminated for row in found.rows], found.unplaced
        ([30, 20], 0)
    """
    left = quantity(contracts, "the number to terminate")
    if not isinstance(seed, Integral) or isinstance(seed, bool):
        raise InputTypeError(f"the seed must be a whole number, so that the draw can be repeated, not {quoted(seed)}")
    held, lots = _read_positions(positions), random.Random(int(seed))
    taken = dict.fromkeys(held, 0)
    for tier in Tier:
        members = sorted((key for key in held if key[1] is tier and held[key]), key=lambda key: str(key[0]))
        available = sum(held[key] for key in members)
        share = min(left, available)
        taken |= {key: share * held[key] // available for key in members}
        remainder = share - sum(taken[key] for key in members)
        # Only random() is promised to give the same numbers in every Python.
        for key in sorted((key for key in members if taken[key] < held[key]), key=lambda _: lots.random())[:remainder]:
            taken[key] += 1
        left -= share
    return Attribution(tuple(Termination(*key, held[key], taken[key]) for key in held), left)


def _read_positions(positions: Any) -> dict[tuple[Hashable, Tier], int]:
    held: dict[tuple[Hashable, Tier], int] = {}
    columns = cells(read_columns(positions, "positions", ("account", "tier", "quantity")), "positions")
    for position, (account, tier, amount) in enumerate(zip(*columns, strict=True)):
        try:
            if not isinstance(account, Hashable) or is_missing(account):
                raise InputError(f"{quoted(account)} does not name an account")
            if (account, Tier(tier)) in held:
                raise InputError(f"the account {quoted(account)} is in the tier {tier} twice: add its rows up")
            held[account, Tier(tier)] = quantity(amount, "the quantity")
        except InputError as error:
            raise amended(error, argument="positions", row=position) from None
    return held
