import sys

from benchmarks.fuzz import main

if __name__ == "__main__":
    sys.exit(main())
