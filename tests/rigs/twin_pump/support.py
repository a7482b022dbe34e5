"""What the tests of the twin bench's practicals read from an analysis."""


def values(analysis):
    return {key.split(" [")[0]: result.value for key, result in analysis.results.items()}


def places(analysis):
    """Each finding's row, column and kind."""
    return [(finding.row, finding.column, finding.kind) for finding in analysis.findings]


def chart(analysis, key):
    return next(each for each in analysis.charts if each.key == key)
