import sys

from starsite.cli import main

sys.exit(main())
