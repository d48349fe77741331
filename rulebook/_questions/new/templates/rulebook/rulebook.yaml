# The manifest: what the rulebook is called, and how its statement is laid out.
# Everything in this folder is made up. Change it a step at a time, and run `rulebook check --rules .` after each.
format: 1
title: Mooring fees of a made-up harbour
# If one input holds the rows of several owners, a column of this name tells them apart.
subject: owner
words:
  authority: the harbour
  document: tariff
  total: bill
statement:
  total: bill
  # The lines must add up to the total. A sum of parts stands for its parts, so a new part needs no entry here.
  lines: [charges, minimum_top_up]
