"""One module a command, with `configure` and `run`. It parses, calls one job and prints."""
