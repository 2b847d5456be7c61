"""What the jobs give back: the judge's verdicts, added up. Nothing here runs or decides."""
