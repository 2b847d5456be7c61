"""What is on trial, and how to get an answer out of it. A new kind of subject goes here."""
