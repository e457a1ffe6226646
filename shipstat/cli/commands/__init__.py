"""One module a command, each with a Click `command`. roll_decay.py is `shipstat roll-decay`."""
