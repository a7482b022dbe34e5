"""What JupyterLab runs, hides and folds when a guide is opened. The page's half is in ``labkit/jupyter``.

This runs in the Jupyter server, which does not import from a notebook's folder, as a kernel does.
"""
