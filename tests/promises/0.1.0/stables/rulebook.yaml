format: 1
title: The Charter of the Dragon Stables
subject: keeper
open_window_days: 30
statement:
  total: bill
  per: wing
  lines: [wing_charges, keeper_charges]
