import sys

from benchmarks.laboratories.command import main

sys.exit(main(sys.argv[1:]))
