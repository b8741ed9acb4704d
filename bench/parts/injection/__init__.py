"""Makes clones with a known answer, by copying functions of the corpus and editing the copies."""
