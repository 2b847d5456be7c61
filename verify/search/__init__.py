"""A search: a sequence of maps, given to what is on trial. `verify` and `survey` both run it.

Start at `search.py`. `verify` stops at a failure, by `to_a_failure.py`, and `survey` goes on.
"""
