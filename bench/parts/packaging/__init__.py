"""What `install.py` needs to try each way to install."""
