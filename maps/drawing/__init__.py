"""Objects in, picture out: the base map's symbols and the formats it is written in. No Django."""
