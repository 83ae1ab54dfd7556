"""One browser page: its components, the screens that it runs and what it shows of them."""
