format: 1
title: A night's bill
inputs:
  dragons: {dragon: Ember, weight: 10, colour: red, scorches: 2}
  keeper: {damages: 7}
cases:
  - name: The first decree, on its eve
    date: 2001-12-31
    working: 10 x 1.5 x $2, and $7 of damages.
    expect: {bill: $37, fireproofing: not in force}
  - name: The first decree, on its day
    date: 2002-01-01
    working: 10 x 1.5 x $3, 2 x $5, and $7.
    expect: {bill: $62, "feed[east]": $45}
  - name: Nobody counted the scorches
    date: 2003-01-01
    inputs:
      dragons: {dragon: Ember, weight: 10}
    expect: {bill: $37, repairs: $7, fireproofing: not assessed}
    incomplete: [bill]
  - name: The charter knows no blue dragon
    date: 2003-01-01
    inputs:
      dragons: {dragon: Frost, weight: 10, colour: blue}
    error: no entry for "blue"
