
  - name: "<ID>, on its eve"
    date: <EVE>
    filing: "<ID>"
    working: The filing has not yet taken effect.
    expect:
      <NAME>_charge: not in force
