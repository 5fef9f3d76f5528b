"""The one download that a clerk files: a copy to print, with its sheet of signatures and the scans
of hand signatures, and beside it the signed files themselves."""
