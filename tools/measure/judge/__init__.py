"""Score the `unscan` command against a corpus. Each module defines its own figures."""
