"""Installs, runs and times other programs: clonecfg, other detectors and formatters."""
