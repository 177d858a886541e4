import sys

from tsp12.cli import main

sys.exit(main())
