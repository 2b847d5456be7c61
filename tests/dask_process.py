"""A process of a Dask cluster. It is forked from one that has imported Dask, which is slow."""

import importlib
import os


def run_dask(role, words, folder):
    """Do what `dask scheduler` or `dask worker` does with these words, in silence."""
    import dask

    os.chdir(folder)
    dask.config.set({"distributed.worker.profile.enabled": False})
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
    importlib.import_module(f"distributed.cli.dask_{role}").main(words)
