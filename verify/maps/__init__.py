"""Making maps, and making them simpler. A new family of maps goes here."""
