"""The classic mistakes, each declared once for the formula or the unit in which it is made.

A practical gets those of every law that it calls, in a column or in its results. Nothing imports this package until
an answer is wrong.
"""

from collections.abc import Collection, Iterator

from labkit.analysis.check import Mistake
from labkit.analysis.mistakes import heads, impellers, meters, similarity, surge
from labkit.laws import Law

_OF_LAWS = (*similarity.MISTAKES, *heads.MISTAKES, *meters.MISTAKES, *impellers.MISTAKES, *surge.MISTAKES)


def of_laws(laws: Collection[Law]) -> Iterator[Mistake]:
    return (mistake for mistake in _OF_LAWS if mistake.law in laws)
