"""Marking a class, from the platform's download to its upload.

``uploads`` finds the files and ``intake`` assesses them one at a time into the ``records``. ``attribution`` then says
whose each is, ``grades`` adds the instructor's ``judgements``, and ``outputs`` writes the files. The marking form
repeats the steps from ``attribution`` on.

A practical's own ``marking.py`` may replace the functions here that are marked ``overridable``.
"""
