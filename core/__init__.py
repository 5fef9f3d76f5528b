"""What all apps use: accounts, stored files, jobs, PDFs, and the parts of pages and the API."""
