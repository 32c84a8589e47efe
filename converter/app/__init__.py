"""The local web app: stored jobs, the workers that convert them, and the routes of its page."""
