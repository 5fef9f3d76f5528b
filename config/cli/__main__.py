import sys

from config.cli import main
from core.launcher import start_quickly

start_quickly()
sys.exit(main())
