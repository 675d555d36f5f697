#!/usr/bin/env python
"""The same as the `bridgeplan` command."""

from bridgeplan.cli import main

if __name__ == "__main__":
    main()
