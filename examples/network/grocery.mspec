# Simulated data: 8 categories in 5 stores over 130 weeks, with 5 links planted within the week and 8 a week later.
model network "Which grocery categories move which? (simulated)"

data "grocery.csv" {
  period    = week
  store     = store
  category  = category
  sales     = units
  price     = price
  promotion = promoted # the share of the category's items on promotion
  cost      = cost
}

scenario "Beer fortnight" {
  category    = "Beer"
  priceChange = -0.1
  promotion   = 0.2 # a further 20% of its items
  periods     = 2
}

estimate { bootstrap = 200 }
