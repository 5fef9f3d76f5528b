"""A project as one ZIP that is readable without PSIP. Like the official forms, it is Polish."""
