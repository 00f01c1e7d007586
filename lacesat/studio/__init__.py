"""The studio: a page in the browser, and the local server that answers it by the public API."""
