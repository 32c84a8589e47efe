"""Take the staff lines out of a page, and leave whole the symbols that cross them."""

from converter.music.removal.page import fill_with_paper, find_staff_pixels

__all__ = ["fill_with_paper", "find_staff_pixels"]
