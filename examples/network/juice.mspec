# Simulated data: 6 juices in 3 stores over 117 weeks, and a plan for the next 13 as rows with blank sales.
model network "Which promotions paid, and which should we run next? (simulated)"

data "juice.csv" {
  period    = week
  store     = store
  category  = item
  brand     = brand
  sales     = units
  price     = price
  promotion = feature
  cost      = cost
  funding   = allowance # what the supplier pays for a unit sold on deal
  currency  = "£"
}

review {
  fixedCost   = 100 # for each deal
  supportCost = 250 # for a week's feature
}

calendar {
  periods = 13
  deals   = 3 # the most for each item
  gap     = 2
  budget  = 60000
  apart   = ["Orchard chilled", "Orchard long-life"]
}

estimate { bootstrap = 0; holdout = 0 } # skips the bands and tests of the lagged network, which deals do not use
