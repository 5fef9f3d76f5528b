"""The base map's colours."""

BLACK = "#000000"
WHITE = "#ffffff"
WATER = "#59d9ff"
GREEN = "#008000"
LIGHT_GREEN = "#24bc24"
#: Of an object whose class or kind has no symbol.
UNKNOWN = "#00c8c8"

#: By the network's letter.
NETWORK_COLOURS = {
    "w": "#0000ff",
    "k": "#803300",
    "e": "#ff0000",
    "g": "#bfbf00",
    "c": "#d200d2",
    "t": "#ff9100",
    "s": BLACK,
    "x": BLACK,
}

#: By the code of `zrodlo`, which says how an object's position was found.
SOURCE_COLOURS = {
    "O": "#00843d",
    "M": "#7cb518",
    "A": "#0072ce",
    "F": "#b8a000",
    "D": "#f08000",
    "B": "#8e44ad",
    "K": "#e0529c",
    "I": "#8c564b",
    "X": "#e00000",
}
#: Of an object that names no source, when the map is coloured by source.
NO_SOURCE = "#999999"
