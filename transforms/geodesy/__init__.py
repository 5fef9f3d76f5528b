"""The mathematics: NumPy arrays in and out, no Django.

X is north and Y is east, in metres. A point of a plane is the complex number X + iY.
"""
