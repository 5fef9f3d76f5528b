"""What Annexes 6 and 7 put on the map: the compared register, its discrepancies, ownerless land."""

from protocols.mapping import discrepancies, ownerless, register

__all__ = ["discrepancies", "ownerless", "register"]
