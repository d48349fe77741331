format: 1
filing: our-price
title: The price that this keeper was promised
go_live: {decree-1: 2002-01-01}
amend:
  feed_rate: {status: stated, value: $2.50}
