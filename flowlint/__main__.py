"""`python -m flowlint`."""

from flowlint.frontends.cli import main

if __name__ == "__main__":
    main()
