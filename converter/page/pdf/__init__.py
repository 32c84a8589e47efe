"""What a PDF page holds, beyond its picture. PDFium's lock is held by the caller."""
