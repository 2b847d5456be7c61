"""Running trials in order and on time, and following up a failure. It knows no kind of subject."""
