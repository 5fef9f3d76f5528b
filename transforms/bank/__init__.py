"""The rules of the control-point bank: identifiers, classes and the choice of fit points."""
