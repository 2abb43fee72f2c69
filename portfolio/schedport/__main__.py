import sys

from schedport.cli import main

sys.exit(main())
