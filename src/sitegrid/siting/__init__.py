"""Choose sites so that many windows of time are covered. This package works on arrays and knows nothing of wind.

A site *covers* a window if it yields enough in it. A window's *count* is the number of selected sites that cover it,
and the selection covers the window if that count reaches the *threshold*. Numbers of problems and equations are those
of Radu et al. Start reading at ``select.py``.
"""
