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
  instruments = [bean_cost] # moves prices, but not demand
}

utility {
  terms  = [promoted]
  absorb = [product, city, quarter]
  random = [price, organic] # people differ in these
}

scenario "Cut Alder Classic by 10%" {
  products    = ["Alder Classic"]
  priceChange = -0.1
}

scenario "Alder buys Cedar" {
  merge = ["Alder", "Cedar"]
}

estimate { buildInstruments = "differentiation" }
