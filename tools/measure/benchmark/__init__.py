"""Time whole processes side by side. A module here makes cases, and `__main__` lists them."""
