"""What all apps use: accounts, stored files, jobs, history and documents."""
