"""What runs inside Pyodide, in the page's worker. It imports fdlib, and nothing of the build."""
