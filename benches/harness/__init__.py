"""What the measuring scripts share: processes, a cache, the corpus and its builds."""
