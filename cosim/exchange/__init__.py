"""How agents meet: a clock with a post, a ledger, and a journal of results. It knows no particular market."""

from .day import Day, Listener, Process
from .journal import Journal, Table
from .ledger import Ledger

__all__ = ["Day", "Journal", "Ledger", "Listener", "Process", "Table"]
