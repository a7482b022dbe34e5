"""Notebooks that only place a widget."""

import json


def one_cell_notebook(source: str) -> bytes:
    cell: dict[str, object] = {
        "cell_type": "code",
        "id": "form",
        "metadata": {},
        "execution_count": None,
        "outputs": [],
    }
    metadata = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
    content = {"nbformat": 4, "nbformat_minor": 5, "metadata": metadata, "cells": [cell | {"source": source}]}
    return json.dumps(content).encode()
