"""Where the contract stands. Every figure is computed from the records, and links to them."""
