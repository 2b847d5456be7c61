"""One file may hold both the riders and the fares, but the same cells are never both."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass

from solver.text import InputError, quoted
from solver.transit.fare_choice import WHERE
from solver.transit.filters import Where, filters_for
from solver.transit.layout.listing import Listing
from solver.transit.layout.matrix import Matrix
from solver.transit.rows.table import Table


@dataclass(frozen=True)
class RidersCells:
    """Where the riders were read from."""

    table: Table
    layout: Matrix | Listing
    where: Where

    def is_in(self, other: Table) -> bool:
        """Whether another table is this one again, by whatever name its file was given."""
        top = self.table.rows
        return other.sheet == self.table.sheet and other.rows[: len(top)] == top

    def refuse_as_fares(self, table: Table, layout: Matrix | Listing, where: Where) -> None:
        """Ask, if the fares would be read from the riders' own cells of this same table."""
        ways = []
        if isinstance(layout, Listing) and isinstance(self.layout, Listing):
            taken = {column.index for column in self.layout.values}
            if layout.values[0].index not in taken or self._are_other_rows(layout, where):
                return
            ways.append("name the fares' column with --fare-column")
        ways.append(self._other_sheets() or "give the fares in a file of their own")
        raise table.error(
            f"these cells are the riders, and cannot be the fares too; {', or '.join(ways)}"
        )

    @contextlib.contextmanager
    def offering_other_sheets(self) -> Iterator[None]:
        """If no fares are found in the riders' sheet, they may be in another."""
        try:
            yield
        except InputError as error:
            if not self._other_sheets():
                raise
            raise InputError(
                f"{error}; this is the riders' sheet, so {self._other_sheets()}"
            ) from None

    def _are_other_rows(self, layout: Listing, where: Where) -> bool:
        """Whether the riders' rows and the fares' have different values in some column."""
        riders = filters_for(self.table, layout.columns, self.where, "--where")
        fares = filters_for(self.table, layout.columns, where, WHERE)
        return any(
            one.column is other.column and set(one.wanted).isdisjoint(other.wanted)
            for one in riders
            for other in fares
        )

    def _other_sheets(self) -> str:
        if len(self.table.sheets) < 2:
            return ""
        sheets = ", ".join(map(quoted, self.table.sheets))
        return f"name the fares' sheet with --fare-sheet, and the riders' with --sheet: {sheets}"
