"""Convert a tree of files on many workers, resumably. What a conversion is, the caller says."""
