"""`python -m drcli`."""

from .cli import main

main()
