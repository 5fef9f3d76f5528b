"""The surveyor's calculations beside Annex 5's procedure. None needs a database."""
