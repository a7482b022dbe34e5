"""Finding English in Spanish text by its common words. It knows nothing of labkit's catalogues."""

import re

# None of them is a Spanish word, a symbol or a unit, which rules out a, as, in, no, me, has, be and at.
_COMMON = """
the and of to is are was were been it its this that these those with without for from by on or not but if than then
when which what where how why who you your they their there each every any all some more less only also can cannot may
must will would should does have had into per up down out off about after before first last new none yes
answer answers cell cells check download empty example falling file files flow form head help level loss mark marks
name names open page question reading readings report results rig rising row rows run save saved table time untitled
view work
"""
_WORDS = frozenset(_COMMON.split())
# Addresses, the names of files, options and keys are the same in every language.
_NAMES = re.compile(r"\S*(?:\w[._/\\-]\w|--\w)\S*|\blabkit \w+")


def words_in(text):
    return _WORDS.intersection(re.findall(r"[^\W\d_]+", _NAMES.sub(" ", text).lower()))
