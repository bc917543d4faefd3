"""``python -m dropflow``."""

from dropflow.cli import main

if __name__ == "__main__":
    main()
