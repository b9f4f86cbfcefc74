# Simulated data: six coffees over 182 weeks. One of the brand's own was fading before the launch, and loses nothing to it.
model cannibalization "Where do the cold brew's sales come from? (simulated)"

data "coffee.csv" {
  period      = week
  product     = product
  brand       = brand
  category    = category
  sales       = units
  instruments = [price]
  margin      = margin
}

launch {
  products = ["Alder Cold Brew"]
}
