"""What the jobs give back: one module a result, with its data, its JSON and its words."""
