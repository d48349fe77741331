format: 1
inputs:
  dragons:
    text: The dragons that stayed the night.
    dates: same_day
    key: dragon
    columns:
      dragon: {type: text, required: true}
      weight: {type: number, required: true, above: 0}
      colour: {type: text, default: green}
      wing: {type: choice, options: [east, west], default: east}
      scorches: {type: whole, at_least: 0}
  keeper:
    text: What the stables know of the keeper.
    shape: row
    columns:
      damages: {type: money, at_least: 0}
