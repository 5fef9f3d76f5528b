"""PDF/A from templates. Official forms are Polish, whatever the user's language."""
