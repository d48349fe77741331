format: 1
filing: decree-2
title: Damages are called repairs, and dragons may roar
effective: 2003-01-01
rename: {damages: repairs}
repeal: quiet_hours
