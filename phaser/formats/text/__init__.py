"""Small text files: what users type, and the tables that we write."""
