# The tables that a user supplies. Each is a file such as boats.csv, or a sheet of that name. sample/ has one input.
format: 1
inputs:
  boats:
    text: The boats that an owner has moored.
    # No two rows may have the same boat.
    key: boat
    columns:
      boat: {type: text, required: true, text: The boat's name.}
      length: {type: number, required: true, above: 0, text: Its length in metres.}
      nights: {type: whole, default: 1, at_least: 1, text: How many nights it stayed.}
      # With neither `required` nor `default`, a blank is missing. It is never taken for zero.
      kwh: {type: number, at_least: 0, text: The shore power that it drew.}
