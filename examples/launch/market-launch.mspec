# Simulated data. Step 2 of 2: run market-demand.mspec first. Sales and money are in millions.
# Profit is net of what the firm's other cereals lose, and goodwill is estimated from past advertising and exits.
model launch "Launch a cereal beside Brand 1? (simulated)"

belief { sales = 2..15 }

market {
  demand = "market-demand.mfit"
  like   = "Brand 1"
  life   = 40 # quarters on sale at most
}

costs { fixed = 1.393; entry = 5 }

estimate { fromDemand = true }
