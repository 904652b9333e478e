"""From what a run or the text shows to the one cause that is worth a finding."""
