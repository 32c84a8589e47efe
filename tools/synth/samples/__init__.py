"""The drawings in samples/, and the README's picture of one."""
