"""The certificate of a verdict, as a table."""

from PySide6.QtWidgets import QTableWidget

from dqviz.gui.jobs.solve_job import SolveState
from dqviz.gui.widgets.tables import fill_table, style_table
from dqviz.pipeline.verify import Listing


class CertificateTable(QTableWidget):
    def __init__(self) -> None:
        super().__init__()
        style_table(self, "Certificate")
        self._listing: Listing | None = None

    def show_solve(self, state: SolveState | None) -> None:
        listing = state.listing if state else None
        self.setVisible(listing is not None)
        if listing and listing is not self._listing:
            hidden = listing.total - len(listing.rows)
            more = [["…", f"{hidden:,} more in the exported certificate"]] if hidden > 0 else []
            fill_table(self, listing.columns, listing.rows + more)
        self._listing = listing
