# Simulated data: 10 coffees in 24 cities over 8 quarters, priced by four firms that see demand first.
model demand "How do coffee sales respond to price? (simulated)"

data "coffee.csv" {
  market      = city
  period      = quarter
  product     = product
  firm        = firm
  sales       = units
  marketSize  = potential # the units that the city could buy in a quarter
  price       = price
  cost        = unit_cost # Alder's own; blank for its rivals
  instruments = [bean_cost] # moves prices, but not demand
}

utility {
  terms  = [promoted]
  absorb = [product, city, quarter]
  random = [price, organic] # people differ in these
}

scenario "We add 10%, Birch follows with 5%" {
  products    = ["Alder Classic", "Birch House"]
  priceChange = [0.1, 0.05]
}

scenario "Alder buys Cedar" {
  merge = ["Alder", "Cedar"]
}

estimate { buildInstruments = "differentiation" }
