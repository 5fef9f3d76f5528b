"""The contract: its county, units and obręby, its members and their rights, its status."""
