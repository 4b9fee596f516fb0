"""For whoever writes an overlay: the files to start a new maker from, and every fault in them."""
