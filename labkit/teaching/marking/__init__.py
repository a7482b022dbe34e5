"""Marking a class, from the platform's download to its upload.

``run`` finds the files of the ``download``, and ``intake`` has each go through ``scoring`` into the ``records``.
``people`` then says whose each is, ``grading`` adds the instructor's marks, and ``output`` writes the files. The
marking form repeats the steps from ``people`` on.

A practical's own ``marking.py`` may replace the functions here that are marked ``overridable``.
"""
