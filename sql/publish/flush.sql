-- Unlike detaching, this fails aloud when the disk is full.
CHECKPOINT published;
