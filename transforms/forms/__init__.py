"""Forms of runs, of the bank and of the converter. The tools' forms are in `calculators`."""
