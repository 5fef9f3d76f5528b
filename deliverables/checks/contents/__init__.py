"""What GML files contain: how many objects, how long and large, and how fully described.

`collecting` makes the figures during the check, and `tables` lays them out for a reader.
"""
