"""The code that the commands in bench/ import. Nothing here is run directly."""
