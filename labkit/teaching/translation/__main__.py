"""``python -m labkit.teaching.translation CODE`` brings the guides' catalogues up to date, and lists what is left."""

import sys

from labkit.teaching.translation import extraction
from labkit.text import shortened


def main(code: str) -> int:
    extraction.update(code)
    every = extraction.uses()
    left = [
        f"{name}: {shortened(text, 70)!r}: {problem}"
        for name, book in extraction.divided(every).items()
        for text, problem in extraction.problems(code, name, every, book)
    ]
    print(*left, f"{len(left)} to see to", sep="\n")
    return bool(left)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]) if sys.argv[1:] else __doc__)
